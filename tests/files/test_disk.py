"""Writing several files together, and waiting out a lock."""

import errno
from pathlib import Path

import pytest

from seirgui import InputError
from seirgui.files import disk


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_no_file_is_replaced_if_another_cannot_be_written(tmp_path):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").mkdir()
    with pytest.raises(InputError, match="nothing was changed"):
        disk.write_together({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert contents(tmp_path) == {"a": b"old"}


def test_a_brief_lock_is_waited_out(tmp_path, locked):
    locked["a"] = 3
    disk.write_atomically(tmp_path / "a", b"new")
    assert contents(tmp_path) == {"a": b"new"}


def test_a_lasting_lock_names_the_new_files_and_the_remedy(tmp_path, locked):
    for name in "abc":
        (tmp_path / name).write_bytes(b"old")
    locked["b"] = 100
    with pytest.raises(InputError, match=r"only a is new\. Close any program"):
        disk.write_together({tmp_path / name: b"new" for name in "abc"})
    assert contents(tmp_path) == {"a": b"new", "b": b"old", "c": b"old"}


def test_a_full_disk_is_named_and_leaves_no_new_folder(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(disk.os, "fsync", full)
    with pytest.raises(InputError, match=r"No space left.*nothing was changed\. Free some space"):
        disk.write_folder(tmp_path / "new" / "deeper", {"a": b"new"})
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_is_locked_against_reading_is_not_called_misnamed(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "a").write_bytes(b"")
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(InputError, match="close any program that has it open"):
        disk.read_bytes(tmp_path / "a")
