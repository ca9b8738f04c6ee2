"""What each command says when its files, or the text that it prints, cannot be written."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from seirgui.cli import main
from seirgui.files.bundled import RESOURCES
from tests.support import REFERENCE

TESTS = Path(__file__).parents[1]
SCENARIO, DATA = TESTS / "cases/fit/good.seir", TESTS / "cases/fit/good.csv"
FIT = ["fit", SCENARIO, DATA, "--measures", "incidence", "--free", "R0"]
COMMANDS = {
    "help": ["--help"],
    "version": ["--version"],
    "run": ["run", SCENARIO, "-o", "."],
    "ensemble": ["ensemble", REFERENCE / "chance/ward.seir", "-o", ".", "--runs", 5],
    "table": ["table", DATA],
    "fit": [*FIT, "-o", "fit.seir", "--report", "fit.json"],
    "rt": ["rt", SCENARIO, DATA, "-o", "rt.csv"],
    "lesson": ["lesson", RESOURCES / "lessons/1-threshold.lesson"],
    "mark": ["mark", TESTS / "lessons/marking/released/lockdown.lesson", "-o", "marks.csv"],
}
FILES = {
    "run": ["trajectories.csv", "summary.json"],
    "ensemble": ["runs.csv", "ensemble.csv", "summary.json"],
    "fit": ["fit.seir", "fit.json"],
}


class FullDisk(io.StringIO):
    def flush(self):
        raise OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(name):
    return main(list(map(str, COMMANDS[name])))


def real_process(name, **streams):
    words = [sys.executable, TESTS.parent / "main.py", *map(str, COMMANDS[name])]
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    return subprocess.run(
        words, stderr=subprocess.PIPE, encoding="utf-8", env=environment, check=False, **streams
    )


def new_files():
    return [path.name for path in Path().iterdir() if path.read_bytes() != b"old"]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_full_standard_output_is_named_and_the_files_are_written(name, capsys, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", FullDisk())
        assert command(name) == 2
    assert "standard output (No space left on device)" in capsys.readouterr().err.splitlines()[-1]
    assert set(FILES.get(name, ())) <= set(new_files())


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")
def test_python_adds_no_complaint_of_its_own_on_exit():
    with Path("/dev/full").open("wb") as full:
        done = real_process("help", stdout=full)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "No space left on device" in line) == (2, True)


def test_a_closed_pipe_is_no_failure_and_loses_no_remark():
    reader, writer = os.pipe()
    os.close(reader)
    done = real_process("table", stdout=writer)
    os.close(writer)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, line.startswith("Read ")) == (0, True)


@pytest.mark.parametrize("name", FILES)
def test_no_file_is_replaced_if_the_last_cannot_be_written(name, capsys):
    *others, last = FILES[name]
    for each in others:
        Path(each).write_bytes(b"old")
    Path(last).mkdir()
    assert command(name) == 2
    assert f"{last} (It is a folder); nothing was changed" in capsys.readouterr().err
    Path(last).rmdir()
    assert new_files() == []


@pytest.mark.parametrize("name", FILES)
def test_a_lasting_lock_names_exactly_the_new_files(name, locked, capsys):
    *others, last = FILES[name]
    for each in FILES[name]:
        Path(each).write_bytes(b"old")
    locked[last] = 100
    assert command(name) == 2
    complaint = capsys.readouterr().err
    assert f"only {', '.join(others)} " in complaint
    assert "Close any program that has it open" in complaint
    assert sorted(new_files()) == sorted(others)
