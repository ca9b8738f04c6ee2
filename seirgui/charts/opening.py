"""The epidemic's first view: the scenario's own, or else one that shows the infection."""

from dataclasses import replace

from seirgui.charts.trajectories import column_sets, dwarfing_the_infection
from seirgui.charts.view import View
from seirgui.scenario.look import Look
from seirgui.solver.job import Job
from seirgui.solver.study import Study


def opening_view(study: Study, job: Job) -> View:
    look = study.scenario.view
    if not look.frames_the_epidemic:
        return View(toggled=dwarfing_the_infection(study, job))
    known = look.show if look.show in column_sets(study.system) else None
    return View(look.x_range, look.y_range, look.log, frozenset(look.toggle), column_set=known)


def saved(look: Look, epidemic: View, column_set: str, chart: str) -> Look:
    """The look that opens on this view of the epidemic, with `chart` beside it."""
    return replace(
        look,
        chart=chart,
        show=column_set,
        log=epidemic.log,
        toggle=tuple(sorted(epidemic.toggled)),
        x_range=epidemic.x_range,
        y_range=epidemic.y_range,
    )
