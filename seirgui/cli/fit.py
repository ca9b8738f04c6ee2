"""Implements the command `seirgui fit`."""

import argparse
import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from seirgui.cli.arguments import Parser, loaded_scenario, naming_file, one_of, scenario_arguments
from seirgui.cli.data import data_arguments, import_data
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.quantity import TIME_UNITS

if TYPE_CHECKING:
    from seirgui.files.data import Imported
    from seirgui.scenario.scenario import Scenario


def fit_arguments(parser: Parser) -> None:
    """Declare the arguments of `seirgui fit`."""
    scenario_arguments(parser)
    add = parser.add_argument
    add("data", type=Path, help="a table of observations")
    add(
        "--measures",
        required=True,
        help="what the data are",
        **one_of("prevalence", "incidence", "deaths"),
    )
    add(
        "--free",
        required=True,
        metavar="KEY,KEY",
        help="what to fit, such as R0; KEY=FROM:TO sets bounds",
    )
    add("--out", "-o", type=Path, metavar="OUT.seir", help="save the fitted scenario")
    add(
        "--report",
        type=Path,
        metavar="OUT.json",
        help="write the estimates, their 95%% confidence intervals and the warnings",
    )
    add(
        "--method",
        default="least-squares",
        **one_of("least-squares", "poisson", "negative-binomial"),
    )
    data_arguments(parser)


def fit_command(options: argparse.Namespace) -> None:
    """Fit some of a scenario's numbers to data."""
    from seirgui.files.disk import write_together
    from seirgui.files.scenario_file import dumps

    if options.out and options.report and options.out.resolve() == options.report.resolve():
        raise InputError("give the report a file of its own, such as fit.json", "report")
    with naming_file(options.file):
        scenario = loaded_scenario(options)
    data = import_data(options.data, options, scenario, options.measures)
    try:
        with naming_file(options.file):
            # Imported late, so that a bad file is refused without waiting for the solver.
            from seirgui.analysis.fit import parse_free_keys
            from seirgui.analysis.fit_follow_up import suits_reproduction_estimate
            from seirgui.analysis.fit_record import with_fit
            from seirgui.solver.fitting.fit import fit
            from seirgui.verdict.fit import (
                REPRODUCTION_OFFER,
                command_text,
                fit_report,
                summary_lines,
            )

            keys, bounds = parse_free_keys(options.free)
            fixed_start = options.origin is not None or _keeps_own_date(scenario, data)
            result = fit(data.into(scenario), keys, options.method, bounds, fixed_start=fixed_start)
    except InputError:
        print(data, *data.warnings, sep="\n")  # how they were read may be the cause
        raise
    wording = partial(command_text, origin_at=partial(_origin_at, data))
    files = {}
    if options.out:
        files[options.out] = dumps(with_fit(result.scenario, result)).encode()
    if options.report:
        report = fit_report(result, data.facts(), data.warnings, wording)
        text = json.dumps(report, indent=2, allow_nan=False)
        files[options.report] = f"{text}\n".encode()
    write_together(files)
    print(f"Fitted to {len(result.times)} values of {quoted(data.column)}.")
    print(*summary_lines(result, wording), sep="\n")
    if suits_reproduction_estimate(result):
        print(f"{REPRODUCTION_OFFER}: run seirgui rt on the same files, with -o rt.csv.")
    print(data, *data.warnings, sep="\n")


def _keeps_own_date(scenario: "Scenario", data: "Imported") -> bool:
    """Return whether time 0 is a date that the user gave, and that no earlier data brought."""
    is_users_date = scenario.start_date is not None and scenario.observed is None
    return is_users_date and data.start_date == scenario.start_date


def _origin_at(data: "Imported", time: float) -> str:
    """Return the value of --origin that would put time 0 at this time of the scenario."""
    from seirgui.files.tables.options import as_typed

    table_times = data.series.table_times
    in_table = data.origin + time * TIME_UNITS[data.scenario_unit] / table_times.days
    return as_typed(table_times.text(round(in_table, 9)))
