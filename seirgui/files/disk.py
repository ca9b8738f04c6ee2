"""Reading and writing whole files, with errors that a user can act on."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_FILE_BYTES


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the file's name") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB; shorten it")
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Replace `path` by `data`, or raise InputError and leave the old file whole."""
    target = path.resolve()  # write through a link rather than over it
    draft = target.parent / f".seirgui-{secrets.token_hex(4)}.tmp"
    try:
        if target.exists() and not target.is_file() and not target.is_dir():
            path.write_bytes(data)  # a device or a pipe must not be replaced
            return
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(13, "The file is read-only")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise _not_written(path, error) from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _not_written(path, error) from error


def _not_written(path: Path, error: OSError) -> InputError:
    return InputError(
        f"cannot write {path} ({error.strerror}); nothing was changed. Choose another place"
    )
