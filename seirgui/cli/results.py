"""The commands `seirgui run` and `seirgui export`."""

import argparse
import logging
import sys
from functools import partial
from pathlib import Path

from seirgui.cli.arguments import (
    Parser,
    loaded_scenario,
    naming_file,
    scenario_arguments,
    semicolons_argument,
)

# The names are not listed here, because importing the catalogue of charts would load the solver.
_CHART_HELP = (
    "a chart's name, such as trajectories (the manual lists them all); "
    "several names, joined by commas, make lettered panels; "
    "figure stands for the figure that the file carries"
)


def run_arguments(parser: Parser) -> None:
    """Declare the arguments of `seirgui run`."""
    scenario_arguments(parser)
    parser.add_argument("--out", "-o", type=Path, required=True, metavar="DIR")
    semicolons_argument(parser)


def run_command(options: argparse.Namespace) -> None:
    """Write trajectories.csv and summary.json, and print the verdict."""
    with naming_file(options.file):
        scenario = loaded_scenario(options)
        from seirgui.analysis.study import Study
        from seirgui.files.export import write_run

        study = Study(scenario)
        write_run(study, options.out, options.semicolons)
        print(study.verdict())


def export_arguments(parser: Parser) -> None:
    """Declare the arguments of `seirgui export`. Each option is a keyword of `export()`."""
    scenario_arguments(parser)
    add = parser.add_argument
    add("chart", help=_CHART_HELP)
    add("--out", "-o", type=Path, required=True, help="a .png, .svg, .pdf or .csv file")
    figure_arguments(parser)
    parser.add_argument(
        "--vary", action="append", default=[], metavar="KEY=FROM:TO", help="twice for map"
    )
    add("--caption", type=Path, metavar="OUT.txt", help="write a caption for the figure")
    semicolons_argument(parser)


def figure_arguments(parser: Parser) -> None:
    """Declare the options of `FigureOptions`, apart from `--vary`."""
    add = parser.add_argument_group("the page").add_argument
    add("--width", help="such as 85mm or 3.5in")
    add("--height")
    add("--dpi", type=float, help="300 by default")
    add("--font", metavar="sans|serif")
    add("--font-size", type=float, metavar="POINTS")
    add("--columns", type=int, metavar="N", help="panels in a row")
    add("--title")
    add("--black-and-white", action="store_true", default=None)
    parser.add_optional_value(
        "--log",
        r"[a-z](,[a-z])*|all|none",
        "all",
        action="append",
        metavar="PANEL",
        help="a logarithmic axis, or range for a sweep; none turns it off",
    )
    panels = parser.add_argument_group(
        "the panels",
        "Each may be repeated. A letter in front picks one panel, as in --x-range b:0:100.",
    )
    add_repeated = partial(panels.add_argument, action="append", default=[])
    add_repeated("--x-range", metavar="FROM:TO")
    add_repeated("--y-range", metavar="FROM:TO")
    add_repeated("--x-label", metavar="TEXT")
    add_repeated("--y-label", metavar="TEXT")
    add_repeated("--show", metavar="VARIANT", help="such as endemic, or S:E")
    add_repeated("--toggle", metavar="SERIES", help="hide or show, such as S,R")
    add_repeated("--label", metavar="SERIES=TEXT", help="its name in the legend")
    add_repeated("--colour", "--color", metavar="SERIES=#RRGGBB")


def export_command(options: argparse.Namespace) -> None:
    """Write a chart as a figure or as CSV."""
    with naming_file(options.file):
        scenario = loaded_scenario(options)
        from seirgui.files.export import export
        from seirgui.files.figure.footnotes import CAVEAT_LOG

        handled_here = ("file", "set", "chart", "out")
        keywords = {key: value for key, value in vars(options).items() if key not in handled_here}
        printer = logging.StreamHandler(sys.stderr)
        printer.setFormatter(logging.Formatter("seirgui: note: %(message)s"))
        CAVEAT_LOG.addHandler(printer)
        try:
            export(scenario, options.chart, options.out, **keywords)
        finally:
            CAVEAT_LOG.removeHandler(printer)
