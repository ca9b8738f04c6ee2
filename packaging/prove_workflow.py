"""Check the release workflow against GitHub's schema, and that each job has every wheel."""

import sys
import tempfile
import zipfile
from pathlib import Path

from macos_image import OLDEST_MACOS
from macos_minimum import binaries_in, require_minimum
from pins import SYSTEMS, pins_for, wheel_options
from project import ROOT, require, run
from ruamel.yaml import YAML

from tools.pythons import SUPPORTED

_WORKFLOW = ROOT / ".github" / "workflows" / "release.yml"


def check_matrix() -> None:
    jobs = YAML(typ="safe").load(_WORKFLOW)["jobs"]
    matrix = jobs["test"]["strategy"]["matrix"]
    require(matrix["python"] == SUPPORTED, f"it tests Python {', '.join(SUPPORTED)}")
    systems = sorted(name.partition("-")[0] for name in matrix["os"])
    require(systems == ["macos", "ubuntu", "windows"], "it tests each on the three systems")
    require("test" in jobs["release"]["needs"], "it publishes only what has passed")


def check_oldest_macos(wheels: list[Path]) -> None:
    """Check each library, since a wheel's name can claim an older macOS than they support."""
    with tempfile.TemporaryDirectory() as folder:
        for path in wheels:
            with zipfile.ZipFile(path) as wheel:
                wheel.extractall(Path(folder, path.stem))
        require_minimum(binaries_in(Path(folder)), OLDEST_MACOS)


def main() -> None:
    run(sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows", _WORKFLOW)
    check_matrix()
    with tempfile.TemporaryDirectory() as folder:
        pip = (sys.executable, "-m", "pip", "download", "-qq", "--dest", folder)
        for system in SYSTEMS:
            for python in SUPPORTED:
                pins = pins_for(system, python, "dev", "package")
                run(*pip, *wheel_options(system, python), *pins)
                require(pins, f"all {len(pins)} pins have wheels for Python {python} on {system}")
        check_oldest_macos(list(Path(folder).glob("*macosx*.whl")))


if __name__ == "__main__":
    main()
