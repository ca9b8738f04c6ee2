"""The ways in which people and programs write 'no value'."""

_MARKS = frozenset(
    {"", "-", "--", "–", "—", "−", ".", "..", "...", "…", "?"}
    | {"na", "n/a", "n.a.", "<na>", "#n/a", "#nv", "nan", "nat", "null", "none", "missing"}
)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MARKS
