"""Converting between the view of a chart and the saved settings of a figure's panel."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any

from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.view import View
from seirgui.charts.epidemic.trajectories import column_sets
from seirgui.files.figure.footnotes import CAVEAT_LOG
from seirgui.scenario.errors import InputError, checked_choice, choice_named, quoted
from seirgui.scenario.saved_figure import Panel
from seirgui.solver.sweeps.maps import OUTCOMES
from seirgui.solver.sweeps.sweep import Sweep
from seirgui.solver.theory.equilibria import STATES

_COLUMN_SETS = ("people", "shares", "incidence", "deaths", "totals", "R_t")
# Each word of `--show`, with the field of the view that it sets, and the value.
VARIANTS: dict[str, tuple[str, Any]] = {
    **{word: (word, True) for word in ("fan", "transmitting")},
    **{state: ("state", state) for state in STATES},
    **{curve: ("curve", curve) for curve in ("infectivity", "mortality", "history", "immunity")},
    **{name: ("column_set", name) for name in _COLUMN_SETS},
    **{outcome: ("outcome", outcome) for outcome in OUTCOMES},
}
# The word of `--show` that a chart takes beside its variant, and its title.
SWITCHES = {
    "phase": ("fan", "Runs from other starts too"),
    "ages": ("transmitting", "The infections that they cause"),
}
# The charts that read each field of the view that `--show` can set.
_READERS = {
    "fan": ("phase",),
    "pair": ("phase",),
    "transmitting": ("ages",),
    "state": ("roots", "loci"),
    "curve": ("kernel",),
    "column_set": ("trajectories",),
    "outcome": ("map",),
}
_WITH_LOG_SCALE = ("trajectories", "outbreaks", "lyapunov", "phase", "ages")
# The fields that a view and a panel both have: those of every chart, and those of only some.
_COMMON_FIELDS = ("x_range", "y_range", "log")
_OWN_FIELDS = {
    "roots": ("even", "knees"),
    "loci": ("even", "knees"),
    "envelope": ("line", "probe"),
}


def with_shown(view: View, words: Iterable[str]) -> View:
    """Apply the words of `--show` to a view. Each chooses a variant of some chart."""
    for word in words:
        first, colon, second = word.partition(":")
        if colon:
            view = replace(view, pair=(first, second))
        else:
            field, value = VARIANTS[checked_choice(word, VARIANTS, "show")]
            view = replace(view, **{field: value})
    return view


def check_shown(word: str, charts: Sequence[str], study: Study) -> None:
    """Refuse a word of `--show` that no chart knows, and warn of one that these charts ignore."""
    known = choice_named(word, VARIANTS)
    field = "pair" if ":" in word else VARIANTS[known][0] if known else ""
    if field and not set(charts).isdisjoint(_READERS[field]):
        return
    offers = "; ".join(_what_it_shows(chart, study) for chart in dict.fromkeys(charts))
    if not field:
        raise InputError(f"{quoted(word)} is not known; {offers}", "show")
    CAVEAT_LOG.warning(
        "show: %s belongs to another chart, and is ignored; %s", quoted(word), offers
    )


def _what_it_shows(chart: str, study: Study) -> str:
    words = list(variants_of(chart, study))
    if chart == "phase":
        words = [f"two compartments such as {words[0]}"]
    if chart in SWITCHES:
        words.append(SWITCHES[chart][0])
    if not words:
        return f"{chart} has only one view"
    *others, last = words
    return f"{chart} takes {', '.join(others)} or {last}" if others else f"{chart} takes {last}"


def _same_fields(panel: Panel) -> tuple[str, ...]:
    return _COMMON_FIELDS + _OWN_FIELDS.get(panel.chart, ())


def view_of(panel: Panel) -> View:
    """Return the view in which a panel shows its chart."""
    view = View(
        toggled=frozenset(panel.toggle),
        sweeps=tuple(map(Sweep.parse, panel.vary)),
        **{field: getattr(panel, field) for field in _same_fields(panel)},
    )
    return with_shown(view, panel.show)


def with_view(panel: Panel, view: View) -> Panel:
    """Return the panel in another view. Its labels and colours stay."""
    usual = View()
    show = [
        word
        for word, (field, value) in VARIANTS.items()
        if getattr(view, field) == value != getattr(usual, field)
    ]
    if view.pair:
        show.append(":".join(view.pair))
    return replace(
        panel,
        show=tuple(show),
        toggle=tuple(view.toggled),
        vary=tuple(str(replace(s, low=float(s.low), high=float(s.high))) for s in view.sweeps),
        **{field: getattr(view, field) for field in _same_fields(panel)},
    )


def variants_of(chart: str, study: Study) -> dict[str, str]:
    """Return the words of `--show` among which a chart can choose, each with a title."""
    system = study.system
    match chart:
        case "trajectories":
            return {word: each.title for word, each in column_sets(system).items()}
        case "roots" | "loci":
            return {word: f"The {name} state" for word, name in STATES.items()}
        case "kernel":
            roles = study.scenario.model.curves
            return {
                role.key: f"{role.symbol} {role.name}" for role in roles if role.key in VARIANTS
            }
        case "map":
            return {word: outcome.name for word, outcome in OUTCOMES.items()}
        case "phase":
            return {f"{x}:{y}": f"{y} against {x}" for x, y in permutations(system.compartments, 2)}
    return {}


def has_log_scale(chart: str) -> bool:
    """Return whether `--log` changes a chart: its vertical axis, its colours or its sweep."""
    return chart in _WITH_LOG_SCALE or (chart in CHARTS and CHARTS[chart].sweeps > 0)
