"""`seirgui fit`."""

import argparse
from pathlib import Path

from seirgui.cli.arguments import Parser, about, loaded_scenario, one_of, scenario_arguments
from seirgui.cli.data import data_arguments, imported
from seirgui.scenario.errors import quoted


def fit_arguments(parser: Parser) -> None:
    scenario_arguments(parser)
    add = parser.add_argument
    add("data", type=Path, help="a table of observations")
    add("--measures", required=True, **one_of("prevalence", "incidence", "deaths"))
    add("--free", required=True, metavar="KEY,KEY", help="what to fit; KEY=FROM:TO sets bounds")
    add("--out", "-o", type=Path, required=True, metavar="OUT.seir")
    add("--method", default="least-squares", **one_of("least-squares", "poisson"))
    data_arguments(parser)


def fit_command(options: argparse.Namespace) -> None:
    """Fit some of a scenario's numbers to data."""
    from seirgui.files.scenario_file import save

    with about(options.file):
        scenario = loaded_scenario(options)
    data = imported(options.data, options, scenario, options.measures)
    with about(options.file):
        from seirgui.solver.batches.fit import fit
        from seirgui.solver.batches.sweep import Sweep

        free = [word.strip() for word in options.free.split(",")]
        bounds = {s.key: (s.low, s.high) for s in map(Sweep.parse, (w for w in free if "=" in w))}
        keys = [word.partition("=")[0] for word in free]
        result = fit(data.into(scenario), keys, options.method, bounds)
        save(result.scenario, options.out)
    print(f"Fitted to {len(result.times)} values of {quoted(data.column)}.")
    for quantity, value, low, high in result.estimates:
        print(f"{quantity.key} = {value:.6g}  (95%: about {low:.4g} to {high:.4g})")
    print(f"Typical residual (RMS): {result.rms:.4g}", *result.warnings, sep="\n")
