"""The `seirgui` command.

Each subcommand imports the solver only when it runs, so that `--help` is quick. Only the window
imports Qt.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from seirgui import __version__
from seirgui.cli.animate import animate_arguments, animate_command
from seirgui.cli.arguments import Parser
from seirgui.cli.data import table_arguments, table_command
from seirgui.cli.ensemble import ensemble_arguments, ensemble_command
from seirgui.cli.fit import fit_arguments, fit_command
from seirgui.cli.lesson import lesson_arguments, lesson_command
from seirgui.cli.mark import mark_arguments, mark_command
from seirgui.cli.output import guarded_output
from seirgui.cli.results import export_arguments, export_command, run_arguments, run_command
from seirgui.cli.rt import rt_arguments, rt_command
from seirgui.scenario.errors import InputError, quoted, suggestion

__all__ = ["main"]

# For each command: the function that declares its arguments, and the function that performs it.
# The docstring of the second is the command's line in `--help`.
_COMMANDS = {
    "run": (run_arguments, run_command),
    "export": (export_arguments, export_command),
    "animate": (animate_arguments, animate_command),
    "ensemble": (ensemble_arguments, ensemble_command),
    "table": (table_arguments, table_command),
    "fit": (fit_arguments, fit_command),
    "rt": (rt_arguments, rt_command),
    "lesson": (lesson_arguments, lesson_command),
    "mark": (mark_arguments, mark_command),
}
_NO_DISPLAY = (
    "there is no display to open a window on; to work without one, use "
    "'seirgui run FILE --out DIR' or 'seirgui export'"
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. Return the exit code: 0, 2 for bad input, or 1 if seirgui itself fails."""
    with guarded_output() as output:
        try:
            code = _run(list(sys.argv[1:] if arguments is None else arguments))
        except SystemExit:  # argparse has printed the help or the version
            if not output.lost_output:
                raise
            code = 0
        if code == 0 and output.error and output.lost_output:
            print(
                f"seirgui: cannot write to standard output ({output.error.strerror}); the command "
                "finished, but what it printed is incomplete. Send that somewhere else",
                file=sys.stderr,
            )
            return 2
    return code


def _run(words: list[str]) -> int:
    """Perform a command or open the window, and turn any error into one line and an exit code."""
    try:
        if words and words[0] in _COMMANDS:
            declare, perform = _COMMANDS[words[0]]
            parser = Parser(prog=f"seirgui {words[0]}", description=perform.__doc__)
            declare(parser)
            perform(parser.parse_args(words[1:]))
            return 0
        return _open_window(_window_parser().parse_args(words))
    except InputError as error:
        print("seirgui:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        _report_failure(error)
        return 1


def _report_failure(error: Exception) -> str:
    """Log an unexpected error, print one line about it, and return that line."""
    from seirgui.files.error_log import home_folder, log_error, reason_for

    report = f"{reason_for(error)}. {log_error(error, home_folder())}"
    print("seirgui:", report, file=sys.stderr, flush=True)
    return report


def _window_parser() -> Parser:
    commands = "\n".join(f"  {name:10}{each.__doc__}" for name, (_, each) in _COMMANDS.items())
    parser = Parser(
        prog="seirgui",
        description="Draw how infectiousness changes with age, and watch the epidemic respond.",
        epilog=f"commands, each with its own --help:\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="*", type=Path, help="a scenario, lesson, report or PNG")
    parser.add_argument("--version", action="version", version=f"seirgui {__version__}")
    parser.add_argument("--self-test", action="store_true", help="check this installation")
    return parser


def _open_window(options: argparse.Namespace) -> int:
    """Open the window, or run the self-test, and return the exit code."""
    first, *more = options.file or [None]
    if first and not first.suffix and not first.exists():
        raise InputError(
            f"{quoted(str(first))} is no file or command; {suggestion(first, _COMMANDS)}"
        )
    if more:
        raise InputError("the window opens one file at a time; see 'seirgui --help'")
    display_variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    headless = sys.platform == "linux" and not any(map(os.environ.get, display_variables))
    if options.self_test:
        if headless:
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from seirgui.ui.app.self_test import self_test

        return self_test()
    if headless:
        raise InputError(_NO_DISPLAY)
    try:
        from seirgui.ui.app.import_hook import remove_pyside_import_hook

        remove_pyside_import_hook()  # first, as it slows every import that follows
        from seirgui.ui.app.application import launch

        return launch(first, _NO_DISPLAY)
    except Exception as error:
        report = _report_failure(error)
    with suppress(ImportError):  # Qt may be what is missing
        from seirgui.ui.app.startup_error import handle_exception

        handle_exception(f"seirgui cannot start: {report}")
    return 1
