"""The pins of requirements/, as another system and another Python would read them."""

from packaging.requirements import Requirement
from project import ROOT

_GLIBC = 35  # Ubuntu 22.04's, on which the Linux installers are built
_TAGS = {
    "linux": [
        "manylinux2014_x86_64",
        *(f"manylinux_2_{minor}_x86_64" for minor in range(17, _GLIBC + 1)),
    ],
    "win32": ["win_amd64"],
    "darwin": ["macosx_15_0_arm64"],
}
SYSTEMS = list(_TAGS)


def pins_for(system: str, python: str, *groups: str) -> list[str]:
    """List another platform's pins. pip would evaluate their markers for this machine."""
    there = {"sys_platform": system, "python_version": python, "python_full_version": f"{python}.0"}
    files = (ROOT / "requirements" / f"{group}.txt" for group in groups)
    pins = [Requirement(line) for file in files for line in file.read_text("utf-8").splitlines()]
    wanted = (pin for pin in pins if not pin.marker or pin.marker.evaluate(there))
    return sorted({f"{pin.name}{pin.specifier}" for pin in wanted})


def wheel_options(system: str, python: str) -> list[str]:
    """Return the options that make pip take that system's wheels, without dependencies."""
    platforms = (f"--platform={tag}" for tag in _TAGS[system])
    return ["--no-deps", "--only-binary=:all:", f"--python-version={python}", *platforms]
