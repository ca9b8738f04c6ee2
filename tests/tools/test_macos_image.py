import subprocess

import pytest


@pytest.fixture
def image(packaging_module, monkeypatch):
    module = packaging_module("macos_image")
    monkeypatch.setattr(module, "_PAUSES", (0, 0))
    return module


def busy(times, calls):
    def run(*command):
        calls.append(command)
        if len(calls) <= times:
            raise subprocess.CalledProcessError(16, command)

    return run


@pytest.mark.parametrize("failures", [0, 1, 2])
def test_hdiutil_is_tried_until_it_works(image, monkeypatch, failures):
    monkeypatch.setattr(image, "run", busy(failures, calls := []))
    image.hdiutil("detach", "x")
    assert calls == [("hdiutil", "detach", "x")] * (failures + 1)


def test_a_lasting_failure_of_hdiutil_fails_the_build(image, monkeypatch):
    monkeypatch.setattr(image, "run", busy(99, []))
    with pytest.raises(subprocess.CalledProcessError):
        image.hdiutil("detach", "x")
