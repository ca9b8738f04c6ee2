"""Compile the solver into its cache. It prints a line once the first picture needs no more."""

from seirgui.charts.trajectories import trajectories_chart
from seirgui.charts.view import View
from seirgui.files.bundled import starter
from seirgui.scenario.models import MODELS
from seirgui.solver.job import Job
from seirgui.solver.study import Study
from seirgui.solver.warm_up import warm_up

if __name__ == "__main__":
    first = Study(starter("seir"))
    trajectories_chart(first, View(), Job())
    first.verdict(Job())
    print("ready", flush=True)
    warm_up(map(starter, MODELS), Job())
