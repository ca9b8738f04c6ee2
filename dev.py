"""Run, test and build seirgui from a checkout. Needs only Python 3.11 or newer.

python3 dev.py run [ARGS]    open the app; ARGS go to seirgui
python3 dev.py test [ARGS]   run the tests; ARGS go to pytest
python3 dev.py check         ruff, mypy and import-linter
python3 dev.py bench [PART]  measure seirgui beside its peers
python3 dev.py gallery       redraw the pictures in docs/images/
python3 dev.py package       build this system's installers into dist/
python3 dev.py prove WHAT    check the `linux` installers, the `windows` script or the `workflow`
python3 dev.py pins          rewrite requirements/*.txt from pyproject.toml (needs uv)
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The peers bring packages that PyInstaller would find and bundle, so they are kept apart.
BENCH_VENV = ROOT / "build" / "bench-venv"

QT_PACKAGES = [
    *("libdbus-1-3", "libegl1", "libfontconfig1", "libgl1", "libglib2.0-0", "libxkbcommon0"),
    *("libx11-xcb1", "libxkbcommon-x11-0", "libxcb-cursor0", "libxcb-icccm4", "libxcb-image0"),
    *("libxcb-keysyms1", "libxcb-randr0", "libxcb-render-util0", "libxcb-shape0", "libxcb-xkb1"),
    "fonts-dejavu-core",
]
SCREEN_PACKAGES = ["xauth", "xvfb"]
DEB_BUILD_PACKAGES = [
    "binutils",
    "dpkg-dev",
    "patchelf",
    "libwayland-client0",
    "libwayland-cursor0",
]
PROOF_PACKAGES = {
    "linux": ["debootstrap", "desktop-file-utils", "lintian", "openbox", "xdotool", "xvfb"],
    "windows": ["nsis", "wine", "wine64", *SCREEN_PACKAGES],
    "workflow": [],
}


def call(*command: str | Path, cwd: Path | None = ROOT) -> None:
    """Run a command, and stop with its exit code if it fails."""
    code = subprocess.run(command, cwd=cwd, check=False).returncode
    if code:
        sys.exit(code)


def is_installed(package: str) -> bool:
    # Newer Debian and Ubuntu releases add "t64" to some library names.
    query = ["dpkg-query", "-W", "-f=${db:Status-Status}\n", package, f"{package}t64"]
    answer = subprocess.run(query, capture_output=True, text=True, check=False)
    return "installed" in answer.stdout.split()


def install_system_packages(packages: list[str]) -> None:
    """Install what is missing on Debian and Ubuntu, asking first unless we are root."""
    if sys.platform != "linux" or not shutil.which("apt-get"):
        return
    missing = [package for package in packages if not is_installed(package)]
    if not missing:
        return
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    if os.geteuid() != 0:
        print("seirgui needs these system packages:", *missing, file=sys.stderr)
        if not sys.stdin.isatty() or input("Install them with sudo? [y/N] ").lower() != "y":
            print("Not installed. To do so: sudo apt-get install", *missing, file=sys.stderr)
            return
        apt.insert(0, "sudo")
    # One unreachable third-party source fails the update, but need not fail the install.
    subprocess.run([*apt, "update"], check=False)
    call(*apt, "install", "-y", "--no-install-recommends", *missing)


def prepare(*groups: str, venv: Path = VENV) -> Path:
    """Install this checkout, and the pins of `dev` and the given groups. Gives the Python."""
    python = venv / PYTHON.relative_to(VENV)
    install_system_packages(QT_PACKAGES)
    if not (venv / "pyvenv.cfg").exists():
        if importlib.util.find_spec("ensurepip") is None:
            install_system_packages([f"python3.{sys.version_info.minor}-venv"])
        call(sys.executable, "-m", "venv", venv)
    pip = (python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    for group in ("dev", *groups):
        pins = ROOT / "requirements" / f"{group}.txt"
        digest = hashlib.sha256(pins.read_bytes()).hexdigest()
        stamp = venv / f"{group}.installed"
        if stamp.exists() and stamp.read_text(encoding="ascii") == digest:
            continue
        print(f"Installing {pins.relative_to(ROOT)} into {venv.name} ...", file=sys.stderr)
        call(*pip, "-r", pins)
        call(*pip, "--no-deps", "--no-build-isolation", "--editable", ".")
        stamp.write_text(digest, encoding="ascii")
    return python


def on_screen(size: str) -> list[str]:
    """What to put before a command that opens a window, where there may be no display."""
    if sys.platform != "linux" or os.environ.get("DISPLAY"):
        return []
    return ["xvfb-run", "--auto-servernum", f"--server-args=-screen 0 {size}x24"]


def run(arguments: list[str]) -> None:
    prepare()
    call(PYTHON, ROOT / "main.py", *arguments, cwd=None)


def test(arguments: list[str]) -> None:
    prepare()
    call(PYTHON, "-m", "pytest", *arguments)


def check(_: list[str]) -> None:
    prepare()
    call(PYTHON, "-m", "ruff", "check")
    call(PYTHON, "-m", "ruff", "format", "--check")
    call(PYTHON, "-m", "mypy")
    call(PYTHON.with_name("lint-imports"))


def bench(arguments: list[str]) -> None:
    install_system_packages(["gcc", "libc6-dev", "xppaut", *SCREEN_PACKAGES])
    if sys.base_prefix == "/usr":
        install_system_packages([f"libpython3.{sys.version_info.minor}-dev"])
    python = prepare("bench", venv=BENCH_VENV)
    call(*on_screen("1920x1080"), python, "-m", "benchmarks", *arguments)


def gallery(_: list[str]) -> None:
    install_system_packages(SCREEN_PACKAGES)
    prepare()
    call(*on_screen("1440x900"), PYTHON, "-m", "tools.gallery")


def package(_: list[str]) -> None:
    install_system_packages(DEB_BUILD_PACKAGES)
    if sys.base_prefix == "/usr":  # Debian's Python keeps its shared library apart
        install_system_packages([f"libpython3.{sys.version_info.minor}"])
    prepare("package")
    call(PYTHON, "packaging/make_installers.py")


def prove(arguments: list[str]) -> None:
    if len(arguments) != 1 or arguments[0] not in PROOF_PACKAGES:
        sys.exit(__doc__)
    install_system_packages(PROOF_PACKAGES[arguments[0]])
    prepare("package")
    call(PYTHON, f"packaging/prove_{arguments[0]}.py")


def pins(_: list[str]) -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    # Unlike `uv lock`, this records no registry address.
    compile_ = ["uv", "pip", "compile", "--quiet", "--universal", "--no-header", "--no-annotate"]
    compile_ += ["--python-version", "3.11"]
    for group in project["dependency-groups"]:
        base = ["pyproject.toml"] if group == "dev" else ["-c", "requirements/dev.txt"]
        call(*compile_, *base, "--group", group, "-o", f"requirements/{group}.txt")


COMMANDS: dict[str, Callable[[list[str]], None]] = {
    command.__name__: command
    for command in (run, test, check, bench, gallery, package, prove, pins)
}

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in COMMANDS:
        sys.exit(__doc__)
    COMMANDS[sys.argv[1]](sys.argv[2:])
