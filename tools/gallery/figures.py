"""Exports one figure of each chart, for the manual's page on charts."""

from pathlib import Path
from typing import Any

from seirgui import example, export
from seirgui.files.bundled import starter
from seirgui.scenario.scenario import Scenario
from seirgui.solver.models import system_for
from seirgui.solver.models.renewal.mccluskey import with_positive_history


def _figures() -> dict[str, tuple[Scenario, dict[str, Any]]]:
    drawn = starter("seir")
    return {
        "flow": (example("two-ways-to-lose-immunity"), {"height": "52mm"}),
        "kernel": (drawn.with_pin("Classical SEIR", system_for(drawn).classical()), {}),
        "trajectories": (example("boarding-school"), {}),
        "roots": (drawn, {}),
        "loci": (drawn, {"vary": "R0=0.2:6"}),
        "envelope": (example("envelope-cusp"), {"height": "110mm"}),
        "lyapunov": (with_positive_history(drawn), {"log": True}),
        "bifurcation": (drawn, {"vary": "R0=0.2:6"}),
        "phase": (drawn, {"show": "fan"}),
        "ages": (drawn, {}),
        "map": (drawn, {}),
        "outbreaks": (example("superspreading"), {}),
        "sizes": (example("superspreading"), {}),
    }


def export_figures(folder: Path) -> None:
    for chart, (scenario, options) in _figures().items():
        size: dict[str, Any] = {"width": "150mm", "height": "85mm", "dpi": 180, "font_size": 9}
        export(scenario, chart, folder / f"{chart}.png", **(size | options))
