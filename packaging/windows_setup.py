"""The Windows installer."""

import os
import re
import shutil
import sys
from pathlib import Path

import windows_signing
from project import (
    AUTHORS,
    BUILD,
    DIST,
    FROZEN,
    HERE,
    ICONS,
    ROOT,
    VERSION,
    emptied,
    output,
    run,
    size_of,
)

FOLDER = FROZEN / "seirgui"
PROGRAM = FOLDER / "seirgui-cli.exe"
SETUP = DIST / f"seirgui-{VERSION}-windows-x64-setup.exe"

_PLUGINS = ("nsDialogs.dll", "System.dll", "UserInfo.dll")  # all that the installer uses


def version_resource() -> object:
    """Describe the two programs, as Explorer and Task Manager show them."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = {
        "CompanyName": AUTHORS,
        "FileDescription": "seirgui",
        "FileVersion": VERSION,
        "ProductName": "seirgui",
        "ProductVersion": VERSION,
    }
    table = info.StringTable("040904B0", [info.StringStruct(*each) for each in texts.items()])
    language = info.VarStruct("Translation", [0x0409, 0x04B0])  # English, in Unicode
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[info.StringFileInfo([table]), info.VarFileInfo([language])],
    )


def finish(folder: Path = FOLDER) -> None:
    """Add the licence, and sign the programs and libraries if that is wanted."""
    shutil.copyfile(ROOT / "LICENSE", folder / "LICENSE.txt")
    if windows_signing.is_wanted():
        windows_signing.sign_folder(folder)


def pack(
    payload: Path = FOLDER, version: str = VERSION, setup: Path = SETUP, compressed: bool = True
) -> None:
    """Make the installer. If signing is wanted, sign it and all that it runs."""
    makensis = os.environ.get("MAKENSIS") or shutil.which("makensis")
    if not makensis:
        raise SystemExit("Put a 64-bit NSIS on the PATH; see docs/developers/releasing.md.")
    names = {
        "AUTHORS": AUTHORS,
        "COMPRESS": "auto" if compressed else "off",
        "ICON": ICONS / "seirgui.ico",
        "KIBIBYTES": size_of(payload) // 1024,
        "PAYLOAD": payload,
        "SETUP": setup,
        "VERSION": version,
    }
    settings = dict(os.environ)
    if windows_signing.is_wanted():
        names |= {"PYTHON": sys.executable, "SIGNER": windows_signing.__file__}
        settings["NSISDIR"] = str(_nsis_with_signed_plugins(makensis))
    defines = (f"-D{name}={value}" for name, value in names.items())
    run(makensis, "-V2", "-WX", *defines, HERE / "windows" / "seirgui.nsi", env=settings)


def _nsis_with_signed_plugins(makensis: str) -> Path:
    """Copy NSIS's own files, and sign the libraries that an installer unpacks and loads."""
    [original] = re.findall(r"NSISDIR=([^,\r\n]+)", output(makensis, "-HDRINFO"))
    copy = emptied(BUILD / "nsis")
    shutil.copytree(original, copy, dirs_exist_ok=True)
    for plugin in (copy / "Plugins" / "amd64-unicode").iterdir():
        if plugin.name in _PLUGINS:
            windows_signing.sign(plugin)
        else:
            plugin.unlink()  # so that using another one fails the build, and not the installation
    return copy
