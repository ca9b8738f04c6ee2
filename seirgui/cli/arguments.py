"""What the commands share: the parser, and the arguments that name a scenario."""

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from seirgui.files.disk import WriteError
from seirgui.scenario.errors import InputError, choice_named

if TYPE_CHECKING:
    from seirgui.scenario.scenario import Scenario


class Parser(argparse.ArgumentParser):
    """An argument parser that raises InputError, instead of printing its usage and exiting."""

    def __init__(self, **options: Any) -> None:
        # Abbreviations would turn every new option into a break for somebody's script.
        super().__init__(allow_abbrev=False, **options)
        # Without this private attribute, argparse takes the value in `--x-range -1:0.5` for an
        # option, and refuses the command.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")
        self._optional_values: dict[str, tuple[str, str]] = {}

    def add_optional_value(self, flag: str, pattern: str, implied: str, **options: Any) -> None:
        """Add an option that takes the next word as its value only if that matches `pattern`.

        Otherwise its value is `implied`. argparse alone would take a file's name for the value.
        """
        self._optional_values[flag] = pattern, implied
        self.add_argument(flag, nargs="?", const=implied, **options)

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = list(args)
        for index, word in enumerate(words[:-1]):
            if word in self._optional_values:
                pattern, implied = self._optional_values[word]
                if not re.fullmatch(pattern, words[index + 1]):
                    words[index] = f"{word}={implied}"
        return super().parse_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


def one_of(*words: str) -> dict[str, Any]:
    """Return the keywords of `add_argument` for a choice of these words, in any spelling."""
    return {"choices": words, "type": lambda text: choice_named(text, words) or text}


@contextmanager
def naming_file(path: Path) -> Iterator[None]:
    """Put the file's name in front of any InputError that is not about writing another file."""
    try:
        yield
    except WriteError:
        raise
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def scenario_arguments(parser: Parser) -> None:
    """Declare the scenario's file, and `--set`."""
    parser.add_argument("file", type=Path, help="a .seir file, or a PNG that seirgui exported")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change an entry, such as parameters.transmission=0.002",
    )


def loaded_scenario(options: argparse.Namespace) -> "Scenario":
    """Load the scenario that the arguments name, with the changes of `--set`."""
    from seirgui.files.scenario_file import load, parse_setting

    return load(options.file, dict(map(parse_setting, options.set)))


def semicolons_argument(parser: Parser) -> None:
    """Declare `--semicolons`."""
    parser.add_argument("--semicolons", action="store_true", help="CSV with ; and decimal commas")
