"""python3 dev.py run [ARGS]    open the app; ARGS go to seirgui
python3 dev.py test [ARGS]   run the tests; ARGS go to pytest
python3 dev.py test-span     run them on the oldest and the newest Python that is here
python3 dev.py audit [N]     check every claim against long runs, on N more seeds (10)
python3 dev.py check         ruff, mypy and import-linter
python3 dev.py bench [PART]  measure seirgui beside its peers
python3 dev.py gallery       redraw the manual's pictures and the README's animation
python3 dev.py package       build this system's installers into dist/
python3 dev.py prove WHAT    check the `linux` or `windows` installers, `pip` or the `workflow`
python3 dev.py pins          rewrite requirements/*.txt from pyproject.toml (needs uv)
"""

import sys
import tomllib
from collections.abc import Callable

from tools.environment import (
    DEB_BUILD_PACKAGES,
    ROOT,
    SCREEN_PACKAGES,
    VERSION,
    call,
    install_system_packages,
    on_screen,
    prepare,
    pythons_here,
)
from tools.pythons import SUPPORTED

# The peers bring packages that PyInstaller would find and bundle, so they are kept apart.
BENCH_VENV = ROOT / "build" / f"bench-venv-{VERSION}"

_DESKTOP = ["openbox", "xclip", "xdotool", "xvfb"]
PROOF_PACKAGES = {
    "linux": ["debootstrap", "desktop-file-utils", "lintian", *_DESKTOP],
    "windows": [
        "gcc-mingw-w64-x86-64-win32",
        "nsis",
        "openssl",
        "osslsigncode",
        "wine",
        "wine64",
        *_DESKTOP,
    ],
    "pip": ["git"],
    "workflow": [],
}


def run(arguments: list[str]) -> None:
    call(prepare(), ROOT / "main.py", *arguments, cwd=None)


def test(arguments: list[str]) -> None:
    whole_suite = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]
    python = prepare()
    # Many tests start the program. Where Python keeps no bytecode, each would compile it again.
    call(python, "-m", "compileall", "-q", "seirgui")
    call(python, "-m", "pytest", *(arguments or whole_suite))


def test_span(arguments: list[str]) -> None:
    pythons = pythons_here()
    versions = list(pythons)
    ends = list(dict.fromkeys([versions[0], versions[-1]]))
    for version in ends:
        print(f"== Testing on Python {version}, of {', '.join(versions)} found here", flush=True)
        call(pythons[version], "dev.py", "test", *arguments)
    print("== The tests passed on Python", " and ".join(ends), flush=True)


def audit(arguments: list[str]) -> None:
    call(prepare(), "-m", "tests.audit", *arguments)


def check(_: list[str]) -> None:
    python = prepare()
    call(python, "-m", "ruff", "check")
    call(python, "-m", "ruff", "format", "--check")
    call(python, "-m", "mypy")
    call(python.with_name("lint-imports"))


def bench(arguments: list[str]) -> None:
    install_system_packages(["gcc", "libc6-dev", "xppaut", *SCREEN_PACKAGES])
    if sys.base_prefix == "/usr":
        install_system_packages([f"libpython{VERSION}-dev"])
    python = prepare("bench", venv=BENCH_VENV)
    call(*on_screen("1920x1080"), python, "-m", "benchmarks", *arguments)


def gallery(_: list[str]) -> None:
    install_system_packages(SCREEN_PACKAGES)
    call(*on_screen("1440x900"), prepare(), "-m", "tools.gallery")


def package(_: list[str]) -> None:
    install_system_packages(DEB_BUILD_PACKAGES)
    if sys.base_prefix == "/usr":  # Debian's Python keeps its shared library apart
        install_system_packages([f"libpython{VERSION}"])
    call(prepare("package"), "packaging/make_installers.py")


def prove(arguments: list[str]) -> None:
    if not arguments or arguments[0] not in PROOF_PACKAGES:
        sys.exit(__doc__)
    what, *steps = arguments
    install_system_packages(PROOF_PACKAGES[what])
    call(prepare("package"), f"packaging/prove_{what}.py", *steps)


def pins(_: list[str]) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    # Unlike `uv lock`, this records no registry address.
    compile_ = ["uv", "pip", "compile", "--quiet", "--universal", "--no-header", "--no-annotate"]
    compile_ += ["--python-version", SUPPORTED[0]]
    for group in project["dependency-groups"]:
        base = ["pyproject.toml"] if group == "dev" else ["-c", "requirements/dev.txt"]
        call(*compile_, *base, "--group", group, "-o", f"requirements/{group}.txt")


COMMANDS: dict[str, Callable[[list[str]], None]] = {
    command.__name__.replace("_", "-"): command
    for command in (run, test, test_span, audit, check, bench, gallery, package, prove, pins)
}


def main(arguments: list[str]) -> None:
    if not arguments or arguments[0] not in COMMANDS:
        sys.exit(__doc__)
    COMMANDS[arguments[0]](arguments[1:])
