"""Finding the column of values. A code, a constant or a confidence bound is never taken for it."""

from collections.abc import Sequence

import numpy as np

from seirgui.files.data.choices import Doubt, listed
from seirgui.files.data.times import is_time
from seirgui.files.tables import Column, Table, names
from seirgui.files.tables.axes import is_constant
from seirgui.files.tables.cells import is_damaged_value
from seirgui.files.tables.names import says
from seirgui.scenario.errors import InputError, quoted

_WORDS = {"incidence": names.CASES, "deaths": names.DEATHS, "prevalence": names.PREVALENCE}
_REMEDY = "Choose with --column."


class NoValues(InputError):
    """Every column is a time, a code or a label, as in a line list."""


def likeliest_values(
    table: Table, clock_columns: Sequence[int], measures: str, doubts: list[Doubt]
) -> int:
    others = {n: each for n, each in enumerate(table.columns) if n not in clock_columns}
    able = {n: each for n, each in others.items() if _may_hold_values(each, measures, len(others))}
    if not able:
        seen = f" ({listed(each.name for each in others.values())})" if others else ""
        raise NoValues(
            f"has no column of counts, only times, labels, codes or constants{seen}; "
            "name one with --column or, if each row is one case, use --count-rows"
        )
    ranks = {n: _rank(each, measures) for n, each in able.items()}
    best = max(ranks, key=ranks.__getitem__)
    name = quoted(able[best].name)
    if rivals := [able[n].name for n in able if n != best and _is_rival(ranks[n], ranks[best])]:
        text = f"The values are taken from {name}, but could be those of {listed(rivals)}."
        question = "Several columns could hold the values. Choose one under Values."
        doubts.append(Doubt(text, _REMEDY, "column", question))
    elif _subject(able[best].name, measures) < 0:
        doubts.append(Doubt(f"By its name, {name} does not hold {measures}.", _REMEDY))
    return best


def _is_rival(rank: tuple[int, ...], best: tuple[int, ...]) -> bool:
    """A name such as 'total' is too vague to rule out a column that has no telling name."""
    return rank == best or (best[0] < 2 and rank[0] >= 0 and rank[1:-1] == best[1:-1])


def rate_doubts(column: Column) -> list[Doubt]:
    if not says(column.name, names.RATE) or says(column.name, names.PER_TIME):
        return []
    name = quoted(column.name)
    return [Doubt(f"By its name, {name} is a rate or an average, but it is taken as people.")]


def _may_hold_values(column: Column, measures: str, among: int) -> bool:
    name, is_named = column.name, _subject(column.name, measures) > 1
    if column.kind == "text":  # mostly '<5', say: to be refused, and not passed over
        return (is_named or among == 1) and any(map(is_damaged_value, column.texts[:100]))
    if is_time(column) or column.is_row_names or says(name, names.CODE) or says(name, names.BOUND):
        return False
    if names.is_age(name) or (np.isnan(column.values).all() and not is_named and among > 1):
        return False
    return not is_constant(column) or is_named or among == 1


def _subject(name: str, measures: str) -> int:
    """2 if the name is of this quantity, 1 of any amount, 0 of nothing, and -1 of another."""
    is_death = says(name, names.DEATHS)
    if says(name, _WORDS[measures]) and (measures == "deaths" or not is_death):
        return 1 if says(name, names.OTHER_COUNTS) else 2
    if is_death or says(name, names.OTHER_COUNTS):
        return -1
    if says(name, names.CASES):
        return 1 if measures == "prevalence" else -1
    return int(says(name, names.AMOUNT))


def _rank(column: Column, measures: str) -> tuple[int, ...]:
    """Head counts come before rates, and new counts before their running totals."""
    name = column.name
    steps = np.diff(column.values)
    return (
        _subject(name, measures),
        not (len(steps) > 3 and (steps == 1).all()),  # row numbers
        not rate_doubts(column),
        not np.isnan(column.values).all(),
        says(name, names.NEW) - says(name, names.RUNNING),
    )
