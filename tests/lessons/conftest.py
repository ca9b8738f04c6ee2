import pytest

from seirgui.lessons import load_lesson

HEAD = """
format = 1
title = "Trial"
[start]
model = "seir"
infectivity.shape = "constant"
initial = { S = 999, E = 1 }
run.end = 100
[start.parameters]
recruitment = 20
death = 0.02
transmission = 0.001
progression = 0.25
recovery = 0.15
disease_death = 0.01
[[steps]]
title = "One"
task = "Do it"
"""


@pytest.fixture
def written(tmp_path):
    """The path of a lesson whose first step goes on with these lines."""

    def write(lines="", encoding="utf-8", swap=("", "")):
        path = tmp_path / "trial.lesson"
        path.write_bytes((HEAD.replace(*swap) + lines).encode(encoding))
        return path

    return write


@pytest.fixture
def step_with(written):
    return lambda lines: load_lesson(written(lines)).steps[0]
