"""Check the Windows installer's script under Wine, around a stand-in for the program."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from icons import draw_icons
from project import HERE, files_in, require, run, step
from windows_setup import pack

_UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\seirgui"
_IN_USE = 32


class Wine:
    def __init__(self, prefix: Path) -> None:
        self.drive = prefix / "drive_c"
        self._settings = os.environ | {
            "LC_ALL": "C.UTF-8",
            "WINEDEBUG": "-all",
            "WINEPREFIX": str(prefix),
            # No offer to download .NET or a browser, and no entries in this machine's own menu.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
        }
        self.run("wineboot", "--init")

    def start(self, *command: str | Path) -> subprocess.Popen[bytes]:
        quiet = subprocess.DEVNULL
        return subprocess.Popen(["wine", *command], env=self._settings, stdout=quiet, stderr=quiet)

    def run(self, *command: str | Path) -> int:
        """Waits for its children too: an uninstaller works through a copy of itself."""
        code = self.start(*command).wait(timeout=300)
        run("wineserver", "--wait", env=self._settings)
        return code

    def registry(self, hive: str) -> str:
        file = self.drive.parent / {"HKCU": "user.reg", "HKLM": "system.reg"}[hive]
        return file.read_text(encoding="utf-8").replace("\\\\", "\\")


def make_setup(work: Path, version: str) -> Path:
    payload, setup = work / version, work / f"setup-{version}.exe"
    (payload / "_internal" / "seirgui").mkdir(parents=True)
    (payload / "_internal" / "seirgui" / f"only-in-{version}").touch()
    (payload / "LICENSE.txt").touch()
    for name in ("seirgui.exe", "seirgui-cli.exe"):
        run("makensis", "-V2", f"-DPROGRAM={payload / name}", HERE / "windows" / "stand_in.nsi")
    pack(payload, version, setup)
    return setup


def check_life(wine: Wine, setups: list[Path], hive: str, place: str, *options: str) -> None:
    """Install, upgrade and uninstall, in the folder that matches `place`."""
    old, new = setups
    require(wine.run(old, "/S", *options) == 0, "it installs")
    [folder] = wine.drive.glob(place)
    require((folder / "seirgui-cli.exe").exists(), f"it is in {folder.relative_to(wine.drive)}")
    other_hive = "HKCU" if hive == "HKLM" else "HKLM"
    listed = [_UNINSTALL_KEY in wine.registry(each) for each in (hive, other_hive)]
    require(listed == [True, False], f"it is listed in {hive} alone")
    [shortcut] = wine.drive.rglob("seirgui.lnk")
    require(("ProgramData" in shortcut.parts) == (hive == "HKLM"), "it is in the right Start menu")
    command = f'\\"C:\\{folder.relative_to(wine.drive)}\\seirgui.exe\\" \\"%1\\"'.replace("/", "\\")
    require(command in wine.registry(hive), "the command for .seir files is registered")

    own_file = folder / "my épidémie.seir"
    own_file.touch()
    if hive == "HKLM":  # Wine's shell does not read a user's own associations
        wine.run("start", "/unix", own_file)
        started = (wine.drive / "started.txt").read_text(encoding="utf-16-le")
        require(started.endswith(f'{own_file.name}"'), "opening a .seir file starts it")

    upgrade = [str(new), "/S", *(option for option in options if not option.startswith("/D="))]
    check_refusal_while_running(wine, folder, *upgrade)
    require(wine.run(*upgrade) == 0, "it upgrades")
    inside = [path.name for path in files_in(folder / "_internal")]
    require(inside == ["only-in-1.1.0"], "the upgrade is in place, and leaves no old file")
    require('"DisplayVersion"="1.1.0"' in wine.registry(hive), "the listed version is the new one")

    wine.run(folder / "uninstall.exe", "/S")
    require(list(folder.iterdir()) == [own_file], "uninstalling leaves only the user's file")
    traces = [each in wine.registry(hive) for each in (_UNINSTALL_KEY, "seirgui.Scenario")]
    require(not any(traces) and not shortcut.exists(), "its keys and its shortcut are gone")


def check_refusal_while_running(wine: Wine, folder: Path, *upgrade: str | Path) -> None:
    started = wine.drive / "started.txt"
    started.unlink(missing_ok=True)
    running = wine.start(folder / "seirgui.exe", "/Stay")
    while not started.exists() and running.poll() is None:
        time.sleep(0.1)
    code = wine.start(*upgrade).wait(timeout=300)
    started.unlink()
    running.wait()
    require(code == _IN_USE, "it refuses to upgrade a running program")


def main() -> None:
    draw_icons()
    with tempfile.TemporaryDirectory() as folder:
        setups = [make_setup(Path(folder), version) for version in ("1.0.0", "1.1.0")]
        wine = Wine(Path(folder, "wine"))
        with step("For one user"):
            check_life(wine, setups, "HKCU", "users/*/AppData/Local/Programs/seirgui")
        with step("For all users"):
            check_life(wine, setups, "HKLM", "Program Files/seirgui", "/AllUsers")
        with step("In a chosen folder"):
            check_life(wine, setups, "HKCU", "Lab", r"/D=C:\Lab")


if __name__ == "__main__":
    if "--has-display" in sys.argv:
        main()
    else:
        run("xvfb-run", "--auto-servernum", sys.executable, __file__, "--has-display")
