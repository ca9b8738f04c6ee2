import ast
import platform
import runpy
import sys
import sysconfig
import tomllib

import pytest

from tools import environment
from tools.environment import ROOT, VERSION, own_venv, python_in, pythons_here
from tools.pythons import SUPPORTED


def answer_of_dev():
    sys.modules.pop("tools.pythons", None)
    with pytest.raises(SystemExit) as stop:
        runpy.run_path(str(ROOT / "dev.py"), run_name="__main__")
    del sys.modules["tools.pythons"]
    return stop.value.code


@pytest.mark.parametrize("version", [(2, 7), (3, 1), (3, 10), (3, 16), (4, 0)])
def test_another_version_gets_one_sentence(monkeypatch, version):
    monkeypatch.setattr(sys, "version_info", version)
    expected = "seirgui needs Python 3.11 to 3.15, and this is Python {}.{}.".format(*version)
    assert answer_of_dev() == expected


@pytest.mark.parametrize(
    ("changes", "word"),
    [
        ([(sys, "maxsize", 2**31 - 1)], "32-bit"),
        ([(platform, "python_implementation", lambda: "PyPy")], "PyPy"),
        ([(sysconfig, "get_config_var", lambda _: 1)], "free-threaded"),
        (
            [(platform, "system", lambda: "Darwin"), (platform, "machine", lambda: "x86_64")],
            "Intel",
        ),
    ],
)
def test_a_build_without_wheels_gets_one_sentence(monkeypatch, changes, word):
    for change in changes:
        monkeypatch.setattr(*change)
    assert word in answer_of_dev()


@pytest.mark.parametrize("name", ["dev.py", "tools/__init__.py", "tools/pythons.py"])
def test_python_2_can_read_as_far_as_the_sentence(name):
    source = (ROOT / name).read_text(encoding="ascii")
    newer = (ast.JoinedStr, ast.AnnAssign, ast.FunctionDef, ast.NamedExpr, ast.Starred)
    assert not [node for node in ast.walk(ast.parse(source)) if isinstance(node, newer)]


def test_pip_is_told_the_same_oldest_python():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["requires-python"] == f">={SUPPORTED[0]}"


@pytest.mark.parametrize(
    ("maker", "still_there", "expected"),
    [(VERSION, True, ".venv"), ("3.9", True, f"venv-{VERSION}"), ("3.9", False, ".venv")],
)
def test_each_python_has_its_own_environment(tmp_path, maker, still_there, expected):
    python = python_in(tmp_path / ".venv")
    python.parent.mkdir(parents=True)
    (tmp_path / ".venv" / "pyvenv.cfg").write_text(f"home = x\nversion = {maker}.4\n")
    if still_there:
        python.touch()
    assert own_venv(tmp_path).name == expected


def test_a_python_that_does_not_start_is_not_counted(tmp_path, monkeypatch):
    for version in SUPPORTED:
        broken = tmp_path / "versions" / f"{version}.0" / "bin" / f"python{version}"
        broken.parent.mkdir(parents=True)
        broken.touch()
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path))
    monkeypatch.setattr(environment.shutil, "which", lambda _: str(broken))
    assert list(pythons_here()) == [VERSION]
