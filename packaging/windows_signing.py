"""Signing Windows programs and libraries. Smart App Control blocks any one that is unsigned.

WINDOWS_SIGN_COMMAND is a shell command that signs the file which is named after it, in place.
makensis runs this script, with a path, to sign the uninstaller and the installer.
"""

import os
import struct
import subprocess
import sys
from pathlib import Path

from project import files_in

COMMAND_VARIABLE = "WINDOWS_SIGN_COMMAND"
_PE32_PLUS = 0x20B


def is_wanted() -> bool:
    """Tell whether this build is to be signed."""
    return bool(os.environ.get(COMMAND_VARIABLE))


def lacks_signature(path: Path) -> bool:
    """Tell whether a file is a Windows program or library, and has no signature."""
    with path.open("rb") as file:
        start = file.read(4096)
    if not start.startswith(b"MZ") or len(start) < 64:
        return False
    [header] = struct.unpack_from("<I", start, 60)
    if start[header : header + 4] != b"PE\0\0":
        return False
    [kind] = struct.unpack_from("<H", start, header + 24)
    certificate_table = header + (168 if kind == _PE32_PLUS else 152)
    _, size = struct.unpack_from("<II", start, certificate_table)
    return bool(size == 0)


def unsigned_in(folder: Path) -> list[Path]:
    """List the programs and libraries in a folder that have no signature."""
    return list(filter(lacks_signature, files_in(folder)))


def sign(path: Path) -> None:
    """Sign a file, or stop the build. The command is never printed, as it may hold a password."""
    command = f'{os.environ[COMMAND_VARIABLE]} "{path}"'
    done = subprocess.run(
        command, shell=True, capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode or lacks_signature(path):
        raise SystemExit(f"{done.stdout}{done.stderr}\n{COMMAND_VARIABLE} did not sign {path}.")


def sign_folder(folder: Path) -> None:
    """Sign every program and library in a folder, except those that their makers have signed."""
    files = unsigned_in(folder)
    for path in files:
        sign(path)
    print(f"signed {len(files)} files in {folder.name}", flush=True)


if __name__ == "__main__":
    sign(Path(sys.argv[1]))
