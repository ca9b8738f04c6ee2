"""Check the release workflow against GitHub's schema, and that each system has every wheel."""

import sys
import tempfile

from packaging.requirements import Requirement
from project import ROOT, require, run

_PYTHON = "3.11"  # as in the workflow
_LINUX_TAGS = ["manylinux2014_x86_64", *(f"manylinux_2_{n}_x86_64" for n in range(17, 36))]
_SYSTEMS = {"linux": _LINUX_TAGS, "win32": ["win_amd64"], "darwin": ["macosx_14_0_arm64"]}


def pins_for(system: str) -> set[str]:
    """pip would judge the markers by this machine, whatever platform it is asked for."""
    there = {
        "sys_platform": system,
        "python_version": _PYTHON,
        "python_full_version": f"{_PYTHON}.0",
    }
    files = (ROOT / "requirements" / f"{group}.txt" for group in ("dev", "package"))
    pins = [Requirement(line) for file in files for line in file.read_text("utf-8").splitlines()]
    return {f"{p.name}{p.specifier}" for p in pins if not p.marker or p.marker.evaluate(there)}


def main() -> None:
    workflow = ROOT / ".github" / "workflows" / "release.yml"
    run(sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows", workflow)
    for system, tags in _SYSTEMS.items():
        pins = pins_for(system)
        wheels = ["--only-binary=:all:", f"--python-version={_PYTHON}"]
        wheels += [f"--platform={tag}" for tag in tags]
        with tempfile.TemporaryDirectory() as folder:
            pip = (sys.executable, "-m", "pip", "download", "-qq", "--no-deps", "--dest", folder)
            run(*pip, *wheels, *pins)
        require(pins, f"all {len(pins)} pins have wheels for {system}")


if __name__ == "__main__":
    main()
