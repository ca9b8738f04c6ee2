"""The examples, lessons, icons and manual that ship with seirgui."""

from pathlib import Path

from seirgui.files.scenario_file import load
from seirgui.scenario.scenario import Scenario

_PACKAGE = Path(__file__).parents[1]
# A wheel or a frozen program carries them inside the package; a checkout, beside it.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
RESOURCES = _ROOT / "resources"
MANUAL = _ROOT / "docs"


def starter(model: str) -> Scenario:
    """What a new document of this model holds."""
    return load(RESOURCES / "start" / f"{model}.seir")


def examples() -> dict[str, list[Path]]:
    """The example files by group. A leading number only sets the order."""
    groups = sorted(path for path in (RESOURCES / "examples").iterdir() if path.is_dir())
    return {
        group.name.partition("-")[2].replace("-", " ").capitalize(): sorted(group.glob("*.seir"))
        for group in groups
    }
