"""The `seirgui` command. Each subcommand imports only what it needs, and only the window, Qt."""

import argparse
import gc
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from seirgui import __version__
from seirgui.scenario.errors import InputError, checked_choice, choice_named, quoted, suggestion

if TYPE_CHECKING:
    from seirgui.files.tables import Table
    from seirgui.scenario.scenario import Scenario

_CHARTS = "kernel, trajectories, phase, ages, roots, loci, envelope, lyapunov, bifurcation or map"
_NO_DISPLAY = (
    "there is no display to open a window on; to work without one, use "
    "'seirgui run FILE --out DIR' or 'seirgui export'"
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit code: 2 for bad input, and 1 if seirgui itself fails."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # R₀ must survive a legacy Windows code page
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words and words[0] in _COMMANDS:
            declare, perform = _COMMANDS[words[0]]
            parser = _Parser(prog=f"seirgui {words[0]}", description=perform.__doc__)
            declare(parser)
            perform(parser.parse_args(words[1:]))
            return 0
        return _window(_window_parser().parse_args(words))
    except InputError as error:
        print("seirgui:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `seirgui table FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        _report_failure(error)
        return 1


def _report_failure(error: Exception) -> str:
    from seirgui.files.error_log import home_folder, logged, reason_for

    report = f"{reason_for(error)}. {logged(error, home_folder())}"
    print("seirgui:", report, file=sys.stderr, flush=True)
    return report


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviations would turn every new option into a break for somebody's script.
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")  # -1:0.5 is a range, not an option

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def _one_of(*words: str) -> dict[str, Any]:
    """The options of an argument that takes one of these words, however it is spelt."""
    return {"choices": words, "type": lambda text: choice_named(text, words) or text}


@contextmanager
def _about(path: Path) -> Iterator[None]:
    """Name the file in any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _window_parser() -> _Parser:
    commands = "\n".join(f"  {name:8}{each.__doc__}" for name, (_, each) in _COMMANDS.items())
    parser = _Parser(
        prog="seirgui",
        description="Draw how infectiousness changes with age, and watch the epidemic respond.",
        epilog=f"commands, each with its own --help:\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="*", type=Path, help="a scenario, lesson or exported PNG")
    parser.add_argument("--version", action="version", version=f"seirgui {__version__}")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    return parser


def _window(options: argparse.Namespace) -> int:
    first, *more = options.file or [None]
    if first and not first.suffix and not first.exists():
        raise InputError(
            f"{quoted(str(first))} is no file or command; {suggestion(first, _COMMANDS)}"
        )
    if more:
        raise InputError("the window opens one file at a time; see 'seirgui --help'")
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    headless = sys.platform == "linux" and not any(map(os.environ.get, screens))
    if options.self_test:
        if headless:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from seirgui.ui.self_test import self_test

        return self_test()
    if headless:
        raise InputError(_NO_DISPLAY)
    gc.disable()  # it only slows these imports, and the application then collects for itself
    try:
        from seirgui.ui.application import launch

        return launch(first, _NO_DISPLAY)
    except Exception as error:
        report = _report_failure(error)
    with suppress(ImportError):  # Qt may be what is missing
        from seirgui.ui.apology import apologise

        apologise(f"seirgui cannot start: {report}")
    return 1


def _scenario_arguments(parser: _Parser) -> None:
    parser.add_argument("file", type=Path, help="a .seir file, or a PNG that seirgui exported")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change an entry, such as parameters.transmission=0.002",
    )


def _scenario(options: argparse.Namespace) -> "Scenario":
    from seirgui.files.scenario_file import load, parse_setting

    return load(options.file, dict(map(parse_setting, options.set)))


def _semicolons_argument(parser: _Parser) -> None:
    parser.add_argument("--semicolons", action="store_true", help="CSV with ; and decimal commas")


def _run_arguments(parser: _Parser) -> None:
    _scenario_arguments(parser)
    parser.add_argument("--out", "-o", type=Path, required=True, metavar="DIR")
    _semicolons_argument(parser)


def _run(options: argparse.Namespace) -> None:
    """Write trajectories.csv and summary.json, and print the verdict."""
    with _about(options.file):
        scenario = _scenario(options)
        from seirgui.files.export import write_run
        from seirgui.solver.study import Study

        study = Study(scenario)
        write_run(study, options.out, options.semicolons)
        print(study.verdict())


def _span(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not FROM:TO") from None
    return low, high


def _export_arguments(parser: _Parser) -> None:
    _scenario_arguments(parser)
    add = parser.add_argument
    add("chart", help=f"{_CHARTS}; several, joined by commas, make lettered panels")
    add("--out", "-o", type=Path, required=True, help="a .png, .svg, .pdf or .csv file")
    add("--width", help="such as 85mm or 3.5in")
    add("--height")
    add("--dpi", type=float, default=300)
    add("--font-size", type=float, metavar="POINTS")
    add("--title", default="")
    add("--black-and-white", action="store_true")
    add("--log", action="store_true", help="a logarithmic axis, or range for a sweep")
    add("--x-range", type=_span, metavar="FROM:TO")
    add("--y-range", type=_span, metavar="FROM:TO")
    add("--vary", action="append", default=[], metavar="KEY=FROM:TO", help="twice for map")
    add("--show", action="append", default=[], metavar="VARIANT", help="such as endemic, or S:E")
    add("--toggle", action="append", default=[], metavar="SERIES", help="hide or show, such as S,R")
    _semicolons_argument(parser)


def _export(options: argparse.Namespace) -> None:
    """Write a chart as a figure or as CSV."""
    with _about(options.file):
        scenario = _scenario(options)
        from seirgui.files.export import export

        own = ("file", "set", "chart", "out")
        rest = {name: value for name, value in vars(options).items() if name not in own}
        export(scenario, options.chart, options.out, **rest)


def _reading_arguments(parser: _Parser) -> None:
    add = parser.add_argument_group("for a table that can be read in two ways").add_argument
    add("--decimal", **_one_of("point", "comma"))
    add("--dates", **_one_of("day-first", "month-first"))
    add("--gaps", help="what an empty row in a lone column is", **_one_of("missing", "skip"))
    add("--encoding", help="such as cp1252")
    add("--sheet", help="of a workbook")


def _read_table(path: Path, options: argparse.Namespace) -> "Table":
    from seirgui.files.tables import ReadOptions, read_table

    names = ("decimal", "dates", "gaps", "encoding", "sheet")
    return read_table(path, ReadOptions(**{name: getattr(options, name) for name in names}))


def _table_arguments(parser: _Parser) -> None:
    parser.add_argument("file", type=Path, help="a CSV, TSV, text or XLSX file")
    _reading_arguments(parser)


def _table(options: argparse.Namespace) -> None:
    """Print a data file as seirgui reads it."""
    from seirgui.files.tables import table_to_csv

    with _about(options.file):
        print(table_to_csv(_read_table(options.file, options)), end="")


def _fit_arguments(parser: _Parser) -> None:
    _scenario_arguments(parser)
    add = parser.add_argument
    add("data", type=Path, help="a table of observations")
    add("--measures", required=True, **_one_of("prevalence", "incidence", "deaths"))
    add("--free", required=True, metavar="KEY,KEY", help="what to fit; KEY=FROM:TO sets bounds")
    add("--out", "-o", type=Path, required=True, metavar="OUT.seir")
    add("--method", default="least-squares", **_one_of("least-squares", "poisson"))
    add("--column", help="the name of the column of values")
    add("--time-unit", help="of the table", **_one_of("hour", "day", "week", "month", "year"))
    _reading_arguments(parser)


def _fit(options: argparse.Namespace) -> None:
    """Fit some of a scenario's numbers to data."""
    from seirgui.files.data import observed_from, usual_unit
    from seirgui.files.scenario_file import save
    from seirgui.files.tables import default_columns

    with _about(options.file):
        scenario = _scenario(options)
    with _about(options.data):
        table = _read_table(options.data, options)
        x, y = default_columns(table)
        if options.column:
            names = [column.name for column in table.columns]
            y = names.index(checked_choice(options.column, names, "--column"))
        unit = options.time_unit or usual_unit(table, x, scenario.time_unit)
        observed = observed_from(table, x, y, options.measures, unit, scenario.time_unit)
    with _about(options.file):
        from seirgui.solver.batches.fit import fit
        from seirgui.solver.batches.sweep import Sweep

        free = [word.strip() for word in options.free.split(",")]
        bounds = {s.key: (s.low, s.high) for s in map(Sweep.parse, (w for w in free if "=" in w))}
        keys = [word.partition("=")[0] for word in free]
        result = fit(replace(scenario, observed=observed), keys, options.method, bounds)
        save(result.scenario, options.out)
    print(f"Fitted to {len(result.times)} values of {quoted(table.columns[y].name)}.")
    for quantity, value, low, high in result.estimates:
        print(f"{quantity.key} = {value:.6g}  (95%: about {low:.4g} to {high:.4g})")
    print(f"Typical residual (RMS): {result.rms:.4g}", *result.warnings, sep="\n")


def _lesson_arguments(parser: _Parser) -> None:
    parser.add_argument("file", type=Path, help="a .lesson file")


def _lesson(options: argparse.Namespace) -> None:
    """Play each step of a lesson with its solution, before the class does."""
    from seirgui.lessons import load_lesson, rehearse

    with _about(options.file):
        lesson = load_lesson(options.file)
        if faults := rehearse(lesson):
            raise InputError("; ".join(faults))
    print(f"{lesson.title}: every step plays ({len(lesson.steps)} in all)")


_COMMANDS = {
    "run": (_run_arguments, _run),
    "export": (_export_arguments, _export),
    "table": (_table_arguments, _table),
    "fit": (_fit_arguments, _fit),
    "lesson": (_lesson_arguments, _lesson),
}
