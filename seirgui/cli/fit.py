"""`seirgui fit`."""

import argparse
import json
from pathlib import Path

from seirgui.cli.arguments import Parser, about, loaded_scenario, one_of, scenario_arguments
from seirgui.cli.data import data_arguments, imported
from seirgui.scenario.errors import InputError, quoted


def fit_arguments(parser: Parser) -> None:
    scenario_arguments(parser)
    add = parser.add_argument
    add("data", type=Path, help="a table of observations")
    add("--measures", required=True, **one_of("prevalence", "incidence", "deaths"))
    add(
        "--free",
        required=True,
        metavar="KEY,KEY",
        help="what to fit, such as R0; KEY=FROM:TO sets bounds",
    )
    add("--out", "-o", type=Path, metavar="OUT.seir", help="save the fitted scenario")
    add("--report", type=Path, metavar="OUT.json", help="write the estimates and the warnings")
    add(
        "--method",
        default="least-squares",
        **one_of("least-squares", "poisson", "negative-binomial"),
    )
    data_arguments(parser)


def fit_command(options: argparse.Namespace) -> None:
    """Fit some of a scenario's numbers to data."""
    from seirgui.files.disk import write_atomically
    from seirgui.files.scenario_file import save

    with about(options.file):
        scenario = loaded_scenario(options)
    data = imported(options.data, options, scenario, options.measures)
    try:
        with about(options.file):
            from seirgui.solver.fitting.api import keys_and_bounds
            from seirgui.solver.fitting.fit import fit

            keys, bounds = keys_and_bounds(options.free)
            result = fit(data.into(scenario), keys, options.method, bounds)
    except InputError:
        print(data, *data.warnings, sep="\n")  # how they were read may be the cause
        raise
    if options.out:
        save(result.scenario, options.out)
    if options.report:
        report = json.dumps(result.report(data.facts(), data.warnings), indent=2, allow_nan=False)
        write_atomically(options.report, f"{report}\n".encode())
    print(f"Fitted to {len(result.times)} values of {quoted(data.column)}.")
    print(*result.lines(), data, *data.warnings, sep="\n")
