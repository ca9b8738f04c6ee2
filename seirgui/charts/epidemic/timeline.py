"""The timeline: interventions along the epidemic's time axis.

Every height on it is a share, or a multiple of the usual contacts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from seirgui.charts.common import axes
from seirgui.charts.common.chart import Area, Axis, Chart, Layer, Line, Range, Text
from seirgui.charts.common.sampling import thinned
from seirgui.scenario.curves import Floats
from seirgui.scenario.given_names import distinct_name
from seirgui.scenario.interventions import Intervention
from seirgui.scenario.interventions.display import TimelineBar
from seirgui.scenario.interventions.effects import (
    CONTACT_EFFECTS,
    ContactCurve,
    ContactCycle,
    ContactFactor,
    RoutineVaccination,
    VaccinationPulses,
)
from seirgui.scenario.scenario import Scenario
from seirgui.solver.interventions import compiled_schedule
from seirgui.solver.interventions.schedule import InterventionSchedule

CONTACTS = "contacts"  # the group of the line c(t), and the path of the drawn contacts
_DRAWING_HINT = "Draw here: 1 is the usual"
_DRAWING_HEIGHT = 1.3  # leaves room to draw above the usual contacts
_VACCINATION = RoutineVaccination, VaccinationPulses
_MAX_LABELS = 8
_MAX_NAME_LENGTH = 24
_BASE_POINTS = 400
_POINTS_PER_SEASON = 16
_MAX_POINTS = 50_000


def interventions_of(scenario: Scenario) -> dict[str, Intervention]:
    """Return the scenario's interventions and seasons, by path."""
    return {path: each for path, each in scenario.paths().items() if isinstance(each, Intervention)}


def name_of(path: str, intervention: Intervention) -> str:
    """Return the name that the user gave it, shortened, or else one such as 'restriction 2'."""
    name = " ".join((intervention.given_name or "").split())
    if len(name) > _MAX_NAME_LENGTH:
        return name[: _MAX_NAME_LENGTH - 1] + "…"
    return name or intervention.title_at(path)


def dates_of(interventions: InterventionSchedule) -> Floats:
    """Return the times at which an intervention can make a curve jump."""
    return interventions.schedule.segments[:, compiled_schedule.TIME]


def contact_lines(
    scenario: Scenario, interventions: InterventionSchedule, span: Range
) -> list[Layer]:
    """Return the line c(t), if anything changes contacts. Call it on a worker: it may compile."""
    if not scenario.has_effect(*CONTACT_EFFECTS):
        return []
    low, high = np.clip(span, 0.0, scenario["run.end"])
    count = _BASE_POINTS
    if cycle := scenario.effect(ContactCycle):
        count += _POINTS_PER_SEASON * cycle.repeats_within(high - low)
    dates = dates_of(interventions)
    dates = dates[(dates > low) & (dates <= high)]
    even = np.linspace(low, high, min(count, _MAX_POINTS))
    times = np.unique(np.concatenate([even, dates, np.nextafter(dates, 0)]))
    return [
        Line(*thinned(times, interventions.contacts(times)), "curve", group=CONTACTS, width=0.9)
    ]


def timeline_chart(
    scenario: Scenario, x: Axis, contacts: Sequence[Layer], chosen: str = ""
) -> Chart:
    """Return the timeline. `contacts` comes from `contact_lines`; the path `chosen` stands out."""
    interventions = interventions_of(scenario)
    run_end = scenario["run.end"]
    layers: list[Layer] = [axes.level(1.0)]
    labels: list[Layer] = []
    for path, intervention in interventions.items():
        if bar := intervention.bar(run_end):
            low, high = bar.heights
            corners = [bar.start, bar.end, bar.end, bar.start], [low, low, high, high]
            layers.append(Area(*corners, bar.colour, opacity=0.3 if path == chosen else 0.16))
            is_named = bool(intervention.given_name)
            name = name_of(path, intervention) if is_named else distinct_name(path, scenario)
            labels += _bar_label(bar, name, x.range)
    for line in _vaccination_rate_lines(scenario):
        layers.append(line)
        labels += _rate_label(line, x.range)
    times, coverages = InterventionSchedule(scenario).campaigns
    if len(times):
        layers.append(_pulse_stems(times, coverages))
        labels.append(_pulse_label(scenario, times, coverages))

    top = _highest_contacts(scenario)
    drawn = scenario.effect(ContactCurve)
    if chosen == CONTACTS and drawn:  # the drawing comes to the front
        top = max(top, _DRAWING_HEIGHT)
        contacts = [replace(line, opacity=0.4) for line in contacts]
        if len(drawn.curve.ages) == 1:
            middle = sum(x.range) / 2
            labels.append(Text(middle, 0.5, "muted", text=_DRAWING_HINT, anchor=(0.5, 0.5)))
    one_of_each_kind = {type(each): each for each in interventions.values()}.values()
    only_contacts = all(each.changes_only_contacts for each in one_of_each_kind)
    if contacts and not only_contacts:
        labels.append(Text(min(run_end, x.range[1]), 1.0, "curve", text="contacts", anchor=(1, 1)))
    if len(labels) > _MAX_LABELS:
        labels = []
    effect_types = {effect for each in one_of_each_kind for effect in each.effect_types}
    only_vaccination = effect_types.issubset(_VACCINATION)
    name = "contacts" if only_contacts else "coverage" if only_vaccination else "share"
    y = Axis(name, (-0.1 * top, 1.12 * top))
    return Chart(x, y, [*layers, *contacts, *labels])


def _highest_contacts(scenario: Scenario) -> float:
    """Return an upper bound of c(t), which is at least 1."""
    highest = 1.0
    if drawn := scenario.effect(ContactCurve):
        highest = max(drawn.curve.peak, 1.0)
    if cycle := scenario.effect(ContactCycle):
        highest *= 1 + cycle.amplitude
    for change in scenario.effects(ContactFactor):
        highest *= max(change.factor, 1.0)
    return highest


def _bar_label(bar: TimelineBar, name: str, span: Range) -> Iterator[Text]:
    """Yield the bar's name in a corner of its visible part, if it has one."""
    left = max(bar.start, span[0])
    right = min(bar.end, span[1])
    if left >= right:
        return
    vertical_anchor = 1 if bar.heights[0] < bar.base else 0  # towards the inside of the bar
    if bar.name_at_end:
        yield Text(right, bar.base, bar.colour, text=name, anchor=(1, vertical_anchor))
    else:
        yield Text(left, bar.base, bar.colour, text=name, anchor=(0, vertical_anchor))


def _vaccination_rate_lines(scenario: Scenario) -> Iterator[Line]:
    """Yield the share of people whom each steady rate of vaccination has reached."""
    for routine in scenario.effects(RoutineVaccination):
        if routine.rate:
            length = max(min(routine.end, scenario["run.end"]) - routine.start, 0.0)
            waits = length * np.linspace(0, 1, 80) ** 2  # denser where the curve is steep
            yield Line(routine.start + waits, -np.expm1(-routine.rate * waits), "V", width=0.8)


def _rate_label(line: Line, span: Range) -> Iterator[Text]:
    """Yield the name of a line from `_vaccination_rate_lines`, at the end of its visible part."""
    times, shares = np.asarray(line.x), np.asarray(line.y)
    end = min(times[-1], span[1])
    if end > max(times[0], span[0]):
        height = float(np.interp(end, times, shares))
        is_on_the_right = end > sum(span) / 2
        anchor = float(is_on_the_right), float(height > 0.5)
        yield Text(end, height, "V", text="uptake at the rate ν", anchor=anchor)


def _pulse_stems(times: Floats, coverages: Floats) -> Line:
    """Return an upright line for each vaccination pulse, as high as its coverage."""
    heights = np.c_[np.zeros_like(times), coverages, np.full_like(times, np.nan)]
    return Line(np.repeat(times, 3), heights.ravel(), "V", width=1.2)


def _pulse_label(scenario: Scenario, times: Floats, coverages: Floats) -> Text:
    """Return one label for all the pulses, beside the first and below its handle."""
    nouns = dict.fromkeys(
        each.noun for each in scenario.all(Intervention) if VaccinationPulses in each.effect_types
    )
    text = ", ".join(nouns)
    if len(nouns) == 1 and len(times) > 1:
        text += "s"
    first = np.argmin(times)
    return Text(times[first], min(coverages[first], 0.5), "V", text=text, anchor=(0, 1))
