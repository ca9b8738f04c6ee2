"""The characteristic roots in the complex plane."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from seirgui.analysis.study import Study
from seirgui.charts.common.chart import (
    Axis,
    Chart,
    Columns,
    Layer,
    Marks,
    NotApplicable,
    Notice,
    Pointer,
    Symbol,
    Text,
)
from seirgui.charts.common.pins import comparable
from seirgui.charts.common.view import View
from seirgui.charts.stability import plane
from seirgui.job import Job
from seirgui.numerics.characteristic import Characteristic
from seirgui.numerics.roots import Box, Roots, roots_in
from seirgui.scenario.quantity import duration
from seirgui.solver.claims import Claim
from seirgui.solver.theory.equilibria import STATES, State
from seirgui.verdict.caveats import roots_caveat

STYLES: dict[State, tuple[str, Symbol]] = {
    "disease_free": ("S", "circle"),
    "endemic": ("I", "diamond"),
}
_PIN_SYMBOLS: tuple[Symbol, ...] = ("square", "triangle", "wedge", "plus")
_PLAIN_DECAY = "plain decay"  # a root that is only a rate of recovery or death, with no infection
_RING = 1.9
NO_ENDEMIC_STATE = (
    "There is no endemic state: that needs births or waning immunity, and R₀ above 1."
)


class _Root(NamedTuple):
    z: complex
    state: State
    kind: str  # leading, root, continuation or trivial


def roots_chart(study: Study, view: View, job: Job) -> Chart:
    """Draw the roots of both equilibria, or of the chosen one, with those of the pins."""
    unit = study.scenario.time_unit
    equations = _equations(study, view)
    if not equations:
        raise NotApplicable(Notice(NO_ENDEMIC_STATE))
    leading = {
        s: r for s in equations if (r := study.system.known_theory.leading_root(s, job)) is not None
    }
    framing = plane.framing(view, unit, _framed(study, view, job))
    x, y = plane.stretched(*framing, view, list(leading.values()))
    window = plane.box_of(x, y)
    results = _roots_in_window(study, view, window, job)
    listed = _classified(study, results, job)

    layers = plane.background(equations.values(), x, view)
    for pin in comparable(study):
        found = [each.found for each in _roots_in_window(pin.study, view, window, job).values()]
        z = np.array([root for roots in found for root in roots], dtype=complex)
        symbol = _PIN_SYMBOLS[pin.place % len(_PIN_SYMBOLS)]
        layers.append(
            Marks(
                z.real,
                z.imag,
                pin.colour,
                pin.name,
                pin.group,
                symbol=symbol,
                size=0.8,
                filled=False,
            )
        )
    layers += _marks(listed, list(equations), view)
    tells_rates = study.system.supports(Claim.EQUILIBRIA)  # or no run grows at a root's rate
    for state, root in leading.items():
        if view.in_print:
            layers += _labels(root, _printed_texts(root, unit, tells_rates), state, x, y)
        elif tells_rates:
            layers += _labels(root, _screen_texts(root, state, unit), state, x, y)

    def table() -> Columns:
        # The first view's roots, so that zooming never changes the file.
        whole = View(state=view.state)
        usual = plane.box_of(*plane.framing(whole, unit, _framed(study, whole, Job())))
        rows = _classified(
            study, {state: roots_in(g, usual) for state, g in equations.items()}, Job()
        )
        z = np.array([row.z for row in rows], dtype=complex)
        states, kinds = [row.state for row in rows], [row.kind for row in rows]
        return {"re": z.real, "im": z.imag, "state": states, "kind": kinds}

    def readout(pointer: Pointer) -> str:
        at = np.array([row.z for row in listed], dtype=complex)
        n = pointer.along(x, y).nearest(x.clamped(at.real), y.clamped(at.imag))
        if n is None:
            return ""
        z, state, kind = listed[n]
        remark = {"trivial": f" ({_PLAIN_DECAY})", "continuation": f" ({plane.TOO_FAST})"}.get(
            kind, ""
        )
        root = f"{STATES[state]}{remark}: λ = {plane.complex_text(z)}"
        return " · ".join([root, *plane.meaning(z, unit)]) if tells_rates else root

    status = _status(list(results.values()))
    if x.knee or y.knee:
        status += ", on axes stretched near 0"
    return Chart(
        x, y, layers, table, status=status, readout=readout, caveat=roots_caveat(study.system)
    )


def _equations(study: Study, view: View) -> dict[State, Characteristic]:
    """Return the characteristic equation of each wanted equilibrium that exists."""
    wanted = [view.state] if view.state else STATES
    return {state: g for state in wanted if (g := study.system.known_theory.characteristic(state))}


def _roots_in_window(study: Study, view: View, window: Box, job: Job) -> dict[State, Roots]:
    """Find and count the roots of each state that is shown.

    Only a drag starts from the last roots, so a chart at rest is the same to the last digit.
    """
    results = {}
    for state, g in _equations(study, view).items():
        hints = study.root_hints.get(state, []) if view.in_motion else []
        results[state] = roots_in(g, window, job, hints)
        study.root_hints[state] = [z for z in results[state].found if z.imag >= 0]
    return results


def _framed(study: Study, view: View, job: Job) -> Iterator[complex]:
    """Yield the roots that the first view must hold."""
    if view.x_range and view.y_range:
        return
    for each in (study, *(pin.study for pin in comparable(study))):
        equations = _equations(each, view)
        if each.system.immunity_wanes and "endemic" in equations:
            yield from _slow_roots(each, equations, job)
            continue
        for state, g in equations.items():
            roots = plane.first_roots(g, job)
            yield from roots if each is study else roots[:1]
            reach = 2 * max(map(abs, roots), default=math.inf)
            yield from (
                complex(z) for z in each.system.known_theory.trivial_roots(state) if -z < reach
            )


def _slow_roots(study: Study, states: Iterable[State], job: Job) -> Iterator[complex]:
    """Yield the few roots that matter when immunity wanes.

    Its long delay packs the endemic roots so closely that the usual view would hold dozens.
    """
    theory = study.system.known_theory
    endemic = theory.slowest_endemic_roots(job)
    yield from endemic
    yield from (complex(-0.6 * z.imag, 1.2 * z.imag) for z in endemic[:1])  # room around the pair
    if "disease_free" in states and (root := theory.leading_root("disease_free", job)) is not None:
        yield root


def _classified(study: Study, results: dict[State, Roots], job: Job) -> list[_Root]:
    """List the roots that were found, each with its kind, and add the trivial roots."""
    theory = study.system.known_theory
    listed = []
    for state, (found, _) in results.items():
        g = theory.characteristic(state)
        leading = theory.leading_root(state, job)
        assert g is not None
        for z in found:
            leads = (
                leading is not None and abs(complex(z.real, abs(z.imag)) - leading) < 1e-7 * g.scale
            )
            kind = "leading" if leads else "root" if z.real > g.abscissa else "continuation"
            listed.append(_Root(z, state, kind))
        listed += [_Root(complex(z), state, "trivial") for z in theory.trivial_roots(state)]
    return listed


def _marks(listed: list[_Root], states: list[State], view: View) -> Iterator[Layer]:
    def at(*kinds: str, state: State | None = None) -> tuple[list[float], list[float]]:
        z = [row.z for row in listed if row.kind in kinds and state in (None, row.state)]
        return [each.real for each in z], [each.imag for each in z]

    for state in states:
        colour, symbol = STYLES[state]
        yield Marks(
            *at("root", "leading", state=state), colour, STATES[state], state, symbol=symbol
        )
        yield Marks(
            *at("continuation", state=state), colour, "", state, symbol=symbol, filled=False
        )
    leading = view.wording("leading", "leading root")
    yield Marks(*at("leading"), "ink", leading, "leading", size=_RING, filled=False)
    trivial = view.wording(_PLAIN_DECAY, "trivial root")
    yield Marks(*at("trivial"), "muted", trivial, "trivial", symbol="cross", size=0.9)


def _screen_texts(z: complex, state: State, unit: str) -> list[str]:
    """Say what a leading root means.

    A run starts a little off the disease-free state, so its own doubling time differs in the third
    digit. Like the verdict's lead, this label gives two.
    """
    if state == "disease_free" and z.real > plane.NEUTRAL and not z.imag:
        time = duration(math.log(2) / z.real, unit, convert=True, digits=2)
        return [f"doubles in about {time}"]
    return plane.meaning(z, unit)


def _printed_texts(z: complex, unit: str, tells_rates: bool) -> list[str]:
    """Return a leading root's value, which a figure has no pointer to read, and its period."""
    value = f"λ = {plane.complex_text(z, 3)}"
    return [value, *plane.meaning(z, unit)[1:]] if tells_rates else [value]


def _labels(z: complex, texts: list[str], state: State, x: Axis, y: Axis) -> Iterator[Text]:
    """Label a leading root, and its conjugate. The two states use different sides of the axis."""
    share, colour = float(x.share(z.real)), STYLES[state][0]
    side = 0.0 if share < 0.22 else 1.0 if share > 0.78 else 0.5
    sides = (1, 0) if z.imag else (int(state == "disease_free"),)  # 1 hangs below its root
    for text, below in zip(texts, sides, strict=False):
        at = z.conjugate() if below else z
        near_the_edge = abs(float(y.share(at.imag)) - 0.5) > 0.35
        anchor = side, float(at.imag > y.value(sum(y.span) / 2)) if near_the_edge else below
        yield Text(at.real, at.imag, colour, "", "leading", text=text, anchor=anchor, clears=_RING)


def _status(results: list[Roots]) -> str:
    """Say how many roots are shown, and how many the argument principle counts."""
    found = sum(len(result.found) for result in results)
    if any(result.counted is None for result in results):
        return f"{found} roots shown, but the view holds too many to count: zoom in"
    counted = sum(result.counted or 0 for result in results)
    text = f"{found} of {counted} root{'' if counted == 1 else 's'}"
    return text if found == counted else f"{text}: the counts differ, so zoom in"
