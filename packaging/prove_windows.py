"""Build, install, use and test the real Windows program, under Wine.

The arguments name the steps to take; with none, all are taken. build/wine/ keeps what they made.
"""

import os
import shlex
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import desktop
import use_windows_program as student
import windows_setup
import windows_signing
import wine
import wine_python
from file_types import FILE_TYPES
from icons import draw_icons
from project import ROOT, VERSION, emptied, files_in, output, require, size_of, step
from wine_python import python

_PROGRAM = wine_python.CHECKOUT / "build" / "frozen" / "seirgui"
_SETUP, _EARLIER_SETUP = wine.DRIVE / "this-setup.exe", wine.DRIVE / "earlier-setup.exe"
_EARLIER, _OUTDATED_FILE = "0.0.1", Path("_internal", "seirgui", "outdated")
_UNINSTALL_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\seirgui"
_CLASSES = r"Software\Classes"
_TYPE_KEYS = [rf"{_CLASSES}\{name}" for each in FILE_TYPES for name in (each.suffix, each.prog_id)]
_IN_USE = 32


def build() -> None:
    making = "import make_installers; make_installers.make_program()"
    require(python("-c", making, folder="packaging")[0] == 0, "the program is built")
    carried = {path.name.lower() for path in files_in(_PROGRAM)}
    require(carried.isdisjoint(wine_python.SUPPLIED), "it carries nothing that was added for Wine")


def pack() -> None:
    """Build the installer, and one of an earlier version."""
    require(_PROGRAM.exists(), "the step `build` has been taken")
    draw_icons()
    _pack_earlier_version()
    windows_setup.pack(_PROGRAM, VERSION, _SETUP)
    _keep_the_installer()
    sizes = _SETUP.stat().st_size / 2**20, size_of(_PROGRAM) / 2**20
    print("installer: {:.0f} MiB, unpacked: {:.0f} MiB".format(*sizes))


def _pack_earlier_version() -> None:
    """Pack a version with a file that an upgrade must remove, signed by a self-made certificate."""
    work = emptied(wine.WORK / "signing")
    payload = shutil.copytree(_PROGRAM, work / "seirgui")
    (payload / _OUTDATED_FILE).touch()
    key, certificate = work / "key.pem", work / "certificate.pem"
    options = ("-x509", "-newkey", "rsa:3072", "-nodes", "-subj", "/CN=seirgui proof")
    output("openssl", "req", *options, "-keyout", key, "-out", certificate)
    # osslsigncode cannot sign in place.
    script = 'osslsigncode sign -certs "$0" -key "$1" "$2" "$2.new" && mv "$2.new" "$2"'
    command = shlex.join(["sh", "-c", script, str(certificate), str(key)])
    with mock.patch.dict(os.environ, {windows_signing.COMMAND_VARIABLE: command}):
        windows_setup.finish(payload)
        windows_setup.pack(payload, _EARLIER, _EARLIER_SETUP, compressed=False)
    verdict = output("osslsigncode", "verify", "-CAfile", certificate, _EARLIER_SETUP)
    require("Signature verification: ok" in verdict, "the signed installer's signature is valid")
    shutil.rmtree(work)


def _keep_the_installer() -> None:
    emptied(folder := ROOT / "build" / "windows")
    shutil.copy2(_SETUP, folder / f"seirgui-{VERSION}-windows-setup.exe")


def install() -> None:
    require(_SETUP.exists() and _EARLIER_SETUP.exists(), "the step `pack` has been taken")
    _forget_earlier_runs()
    # Wine's shell reads only the associations that are for all users.
    with step("For all users"):
        folder = _install(_EARLIER_SETUP, "HKLM", "Program Files/seirgui", "/AllUsers")
        require(not windows_signing.unsigned_in(folder), "all that it installs is signed")
        student.use_window(folder, while_open=_check_refusal)
        _upgrade(folder, "HKLM", "/AllUsers")
        student.open_by_association()
        student.use_commands(folder)
        student.export_over_open_file(folder)
        _uninstall(folder, "HKLM")
    with step("For one user, beside a program that has .lesson"):
        _check_other_programs_association()
    with step("In a chosen folder"):
        # The option is not quoted, even if it holds a space.
        folder = _install(_EARLIER_SETUP, "HKCU", "Salle été", r"/D=C:\Salle", "été")
        _upgrade(folder, "HKCU")
        student.require_self_test(folder)
        _uninstall(folder, "HKCU")


def tests() -> None:
    require(python("-m", "pytest", "-q")[0] == 0, "the test suite passes")


def drag() -> None:
    measuring = "from benchmarks.window import drag_alone; drag_alone()"
    require(python("-X", "utf8", "-c", measuring)[0] == 0, "a drag is measured")


def _registry(hive: str, key: str) -> str:
    """Return a registry key and all below it as text, or nothing if there is no such key."""
    file = wine.DRIVE / "key.reg"
    if wine.exit_code("reg", "export", rf"{hive}\{key}", file, "/y"):
        return ""
    return file.read_text(encoding="utf-16").replace("\\\\", "\\").replace('\\"', '"')


def _associations(hive: str) -> str:
    """Return all that the registry holds on seirgui's file types."""
    return "".join(_registry(hive, key) for key in _TYPE_KEYS)


def _shortcuts() -> list[Path]:
    places = (wine.DRIVE / "ProgramData", wine.DRIVE / "users")
    return [shortcut for place in places for shortcut in place.rglob("seirgui.lnk")]


def _forget_earlier_runs() -> None:
    for key in (_UNINSTALL_KEY, *_TYPE_KEYS):
        for hive in ("HKLM", "HKCU"):
            wine.exit_code("reg", "delete", rf"{hive}\{key}", "/f")
    for shortcut in _shortcuts():
        shortcut.unlink()
    local = "users/*/AppData/Local"
    for place in (f"{local}/seirgui", f"{local}/Programs", "Program Files/seirgui", "Salle été"):
        for folder in list(wine.DRIVE.glob(place)):
            shutil.rmtree(folder)


def _install(setup: Path, hive: str, place: str, *options: str) -> Path:
    """Run an installer, and return the one folder that matches `place`."""
    require(wine.exit_code(setup, "/S", *options) == 0, "it installs")
    [folder] = wine.DRIVE.glob(place)
    require((folder / "seirgui-cli.exe").exists(), f"it is in {wine.windows_path(folder)}")
    listed = [each for each in ("HKLM", "HKCU") if _registry(each, _UNINSTALL_KEY)]
    require(listed == [hive], f"it is listed in {hive} alone")
    [shortcut] = _shortcuts()
    require(("ProgramData" in shortcut.parts) == (hive == "HKLM"), "it is in the right Start menu")
    command = f'"{wine.windows_path(folder / "seirgui.exe")}" "%1"'
    for each in FILE_TYPES:
        is_offered = f'"{each.prog_id}"=' in _registry(hive, rf"{_CLASSES}\{each.suffix}")
        has_command = command in _registry(hive, rf"{_CLASSES}\{each.prog_id}")
        require(is_offered and has_command, f"it is registered for {each.suffix} files")
    return folder


def _check_other_programs_association() -> None:
    """Install and uninstall where another program opens .lesson files, and one offers to."""
    lesson, scenario = rf"{_CLASSES}\.lesson", rf"{_CLASSES}\.seir"
    wine.exit_code("reg", "add", rf"HKCU\{lesson}", "/ve", "/d", "Other.File", "/f")
    wine.exit_code("reg", "add", rf"HKCU\{scenario}\OpenWithProgids", "/v", "Other.File", "/f")
    before = _associations("HKCU")
    folder = _install(_EARLIER_SETUP, "HKCU", "users/*/AppData/Local/Programs/seirgui")
    require('@="Other.File"' in _registry("HKCU", lesson), "the other program keeps .lesson")
    require('@="seirgui.Scenario"' in _registry("HKCU", scenario), "seirgui has .seir")
    _uninstall(folder, "HKCU", others=before)
    for key in (lesson, scenario):
        wine.exit_code("reg", "delete", rf"HKCU\{key}", "/f")


def _check_refusal() -> None:
    code = wine.exit_code(_SETUP, "/S", "/AllUsers")
    require(code == _IN_USE, "it refuses to upgrade a running program")


def _upgrade(folder: Path, hive: str, *options: str) -> None:
    def names(top: Path) -> set[Path]:
        return {path.relative_to(top) for path in files_in(top)}

    require((folder / _OUTDATED_FILE).exists(), "the earlier version is there")
    require(wine.exit_code(_SETUP, "/S", *options) == 0, "it upgrades")
    expected = names(_PROGRAM) | {Path("uninstall.exe")}
    require(names(folder) == expected, "the upgrade is in place, and leaves no old file")
    listed = f'"DisplayVersion"="{VERSION}"' in _registry(hive, _UNINSTALL_KEY)
    require(listed, "the listed version is the new one")


def _uninstall(folder: Path, hive: str, others: str = "") -> None:
    """Uninstall. `others` is what other programs had registered for the same file types."""
    own_file = folder / "my épidémie.seir"
    own_file.touch()
    wine.exit_code(folder / "uninstall.exe", "/S")  # it goes on, in a copy of itself
    desktop.wait_until(lambda: not _registry(hive, _UNINSTALL_KEY), "it uninstalls")
    require(list(folder.iterdir()) == [own_file], "only the user's file stays")
    require(not _shortcuts(), "its shortcut is gone")
    require(_associations(hive) == others, "its file types are gone, and no other program's")


STEPS: dict[str, Callable[[], None]] = {
    each.__name__: each for each in (build, pack, install, tests, drag)
}


def main(names: list[str]) -> None:
    if not set(names) <= set(STEPS):
        raise SystemExit(f"The steps are: {', '.join(STEPS)}.")
    with desktop.desktop("1920x1080"):
        with step("Prepare a Windows Python"), wine.booted():
            wine_python.prepare()
        with wine.booted():
            for name in names or STEPS:
                with step(name.capitalize()):
                    STEPS[name]()
    print("The Windows program passed under Wine. The screenshots are in build/proof/.")


if __name__ == "__main__":
    main(sys.argv[1:])
