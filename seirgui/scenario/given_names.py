"""Calls an intervention, and each of its numbers, by the name that the user gave it."""

from dataclasses import replace

from seirgui.scenario.interventions import Intervention
from seirgui.scenario.quantity import Quantity
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.sections import Section


def with_given_name(quantity: Quantity, scenario: Scenario) -> Quantity:
    """Name an intervention's number after it: 'Lockdown start', and not 'restriction 1 start'."""
    path = quantity.key.rpartition(".")[0]
    section = scenario.paths().get(path)
    if not isinstance(section, Intervention):
        return quantity
    own_name = quantity.name.removeprefix(section.title_at(path))
    return replace(quantity, name=distinct_name(path, scenario) + own_name)


def distinct_name(path: str, scenario: Scenario) -> str:
    """Return the name of the section at a path, with its number only if another has that name."""
    sections = scenario.paths()
    names = {key: _plain_name(section) for key, section in sections.items()}
    name = names[path]
    if list(names.values()).count(name) == 1:
        return name
    title = sections[path].title_at(path)
    return title if name == sections[path].noun else f"{name} ({title})"


def _plain_name(section: Section) -> str:
    given_name = section.given_name if isinstance(section, Intervention) else None
    return " ".join((given_name or "").split()) or section.noun
