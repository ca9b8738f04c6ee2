"""Reading and writing whole files, with errors that a user can act on."""

import contextlib
import errno
import os
import secrets
import shutil
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_FILE_BYTES

_WAITS = (0.02, 0.05, 0.1, 0.2, 0.4)  # seconds between tries to replace a locked file


class _Locked(PermissionError):
    """A file that could not be replaced, although its folder can be written."""


class WriteError(InputError):
    """A file that could not be written. The message names it."""


class PartlyWritten(WriteError):
    """Some files were replaced before another one failed. The message says which."""


def read_bytes(path: Path) -> bytes:
    """Read a whole file, or raise InputError if it is unreadable or too large."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        remedy = "check the file's name"
        if isinstance(error, PermissionError) and path.is_file():
            remedy = "close any program that has it open, and check that you may read it"
        raise InputError(f"cannot be read ({error.strerror}); {remedy}") from error
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB; shorten it")
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Replace `path` by `data`, or raise InputError and leave the old file whole."""
    write_together({path: data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """Write several files. All are written out in full before any old file is replaced.

    If a replacement still fails, a `PartlyWritten` error says which files are new.
    """
    staged: dict[Path, Path | None] = {}
    replaced: list[Path] = []
    try:
        for path, data in files.items():
            staged[path] = _stage(path, data)
        for path, temporary in staged.items():
            if temporary is None:
                path.write_bytes(files[path])
            else:
                _replace(temporary, path.resolve())
            replaced.append(path)
    except OSError as error:
        raise _write_error(path, error, replaced) from error
    finally:
        for temporary in filter(None, staged.values()):
            with contextlib.suppress(OSError):
                temporary.unlink()


def _stage(path: Path, data: bytes) -> Path | None:
    """Write the data to a temporary file beside `path`. Return None for a device or a pipe."""
    target = path.resolve()  # write through a link rather than over it
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "It is a folder")
    if target.exists() and not target.is_file():
        return None
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "The file is read-only")
    temporary = target.parent / f".seirgui-{secrets.token_hex(4)}.tmp"
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        with contextlib.suppress(OSError):
            temporary.unlink()
        raise
    with contextlib.suppress(OSError):
        shutil.copymode(target, temporary)
    return temporary


def _replace(temporary: Path, target: Path) -> None:
    """Move a file into place. On Windows, a virus scanner may hold either one for a moment."""
    for wait in _WAITS:
        try:
            temporary.replace(target)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    try:
        temporary.replace(target)
    except PermissionError as error:
        raise _Locked(error.errno, error.strerror) from error


def make_folder(path: Path) -> list[Path]:
    """Create a folder and its parents, or raise InputError. Return the new ones, deepest first."""
    try:
        new_folders = [each for each in (path, *path.parents) if not each.exists()]
        path.mkdir(parents=True, exist_ok=True)
    except FileExistsError as error:
        raise _write_error(path, OSError(error.errno, "It is a file, not a folder")) from error
    except OSError as error:
        raise _write_error(path, error) from error
    return new_folders


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files together into a folder, by name. A failure leaves no new, empty folder."""
    new_folders = make_folder(folder)
    try:
        write_together({folder / name: data for name, data in files.items()})
    except InputError:
        for each in new_folders:
            with contextlib.suppress(OSError):  # it is not empty
                each.rmdir()
        raise


def _write_error(path: Path, error: OSError, replaced: Sequence[Path] = ()) -> WriteError:
    remedy = "Choose another place"
    if isinstance(error, _Locked):
        remedy = "Close any program that has it open, such as a spreadsheet, and try again"
    elif error.errno == errno.ENOSPC:
        remedy = "Free some space, or choose another place"
    cause = f"cannot write {path} ({error.strerror})"
    if not replaced:
        return WriteError(f"{cause}; nothing was changed. {remedy}")
    names = ", ".join(each.name for each in replaced)
    verb = "is" if len(replaced) == 1 else "are"
    return PartlyWritten(f"{cause}; only {names} {verb} new. {remedy}")
