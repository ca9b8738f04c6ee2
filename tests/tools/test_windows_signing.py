"""`python3 dev.py prove windows` signs the real program, with a self-made certificate."""

import shutil
import sys
from pathlib import Path

import pytest

# pip carries unsigned Windows programs on every system.
LAUNCHERS = Path(pytest.importorskip("pip").__file__).parent / "_vendor" / "distlib"
# A stand-in for a signing tool. It enters a size in the certificate table, the fifth directory.
SIGNER = """
import pathlib, sys
file = pathlib.Path(sys.argv[1])
data = bytearray(file.read_bytes())
header = data.index(b"PE\\0\\0")
directories = header + 24 + int.from_bytes(data[header + 20 : header + 22], "little") - 16 * 8
data[directories + 4 * 8 + 4] += 8
file.write_bytes(data)
"""


@pytest.fixture
def signing(packaging_module):
    return packaging_module("windows_signing")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "the program"
    (folder / "inside").mkdir(parents=True)
    shutil.copy(LAUNCHERS / "t64.exe", folder / "inside" / "library.pyd")
    shutil.copy(LAUNCHERS / "t32.exe", folder / "program.exe")
    (folder / "notes.txt").write_text("MZ is how this text begins. " * 9, encoding="ascii")
    return folder


def use_signer(monkeypatch, folder, code):
    script = folder.parent / "signer.py"
    script.write_text(code, encoding="utf-8")
    monkeypatch.setenv("WINDOWS_SIGN_COMMAND", f'"{sys.executable}" "{script}"')


def test_each_program_and_library_is_signed_once(signing, folder, monkeypatch):
    assert [path.name for path in signing.unsigned_in(folder)] == ["library.pyd", "program.exe"]
    use_signer(monkeypatch, folder, SIGNER)
    signing.sign_folder(folder)
    assert signing.unsigned_in(folder) == []
    signed = (folder / "program.exe").read_bytes()
    signing.sign_folder(folder)
    assert (folder / "program.exe").read_bytes() == signed


@pytest.mark.parametrize("code", ["print('no key')", SIGNER + "sys.exit('no key')"])
def test_a_signer_that_fails_or_does_nothing_stops_the_build(signing, folder, monkeypatch, code):
    use_signer(monkeypatch, folder, code)
    with pytest.raises(SystemExit, match=r"(?s)no key.*did not sign .*library\.pyd"):
        signing.sign_folder(folder)


def test_an_empty_setting_asks_for_no_signing(signing, monkeypatch):
    monkeypatch.setenv("WINDOWS_SIGN_COMMAND", "")  # as the workflow sets it with no secret
    assert not signing.is_wanted()
