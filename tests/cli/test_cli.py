import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import seirgui
from seirgui.analysis.study import Study
from seirgui.charts.catalogue import CHARTS
from seirgui.charts.common.view import View
from seirgui.cli import main
from seirgui.files.bundled import RESOURCES
from seirgui.files.figure.footnotes import caveats_of
from tests.support import REFERENCE, expected_summary, path_of, read_csv, scenario

ROOT = Path(__file__).parents[2]
DRAWN = path_of("seir-drawn")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*words):
    return main([str(word) for word in words])


def python(*words, **environment):
    return subprocess.run(
        [sys.executable, *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        env={name: value for name, value in (os.environ | environment).items() if value},
        check=False,
    )


def test_the_public_surface():
    released = ["InputError", "analyse", "ensemble", "export", "fit", "load", "save", "simulate"]
    added = ["Scenario", "chart_data", "create", "crossings", "estimate_rt", "example", "examples"]
    assert seirgui.__all__ == sorted([*released, *added, "plot"])
    assert all(callable(getattr(seirgui, name)) for name in seirgui.__all__)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("seir-drawn", "t,S,E,I,R"),
        ("sei-smooth", "t,S,E,I"),
        ("latency-cusp", "t,s,e,i,r,S,E,I,R,N"),
    ],
)
def test_run_writes_its_two_files_and_the_verdict(name, columns, capsys):
    assert command("run", path_of(name), "--out", "new/folder") == 0
    header = Path("new/folder/trajectories.csv").read_text().splitlines()[0]
    assert header == f"{columns},incidence,cumulative_infections,disease_deaths,R_t"
    assert json.loads(Path("new/folder/summary.json").read_text()) == seirgui.analyse(
        scenario(name)
    )
    assert f"R₀ = {expected_summary(name)['R0']:.2f}" in capsys.readouterr().out


def test_set_changes_several_things_at_once():
    settings = ["parameters.death=0", "parameters.recruitment=0", "infectivity.rate=.1"]
    settings += ["infectivity.shape=exponential", "run.samples=11", "title=2020"]
    assert command("run", DRAWN, "--out", ".", *(f"--set={each}" for each in settings)) == 0
    assert json.loads(Path("summary.json").read_text())["R0"] == pytest.approx(0.999 / 0.26)
    assert len(read_csv("trajectories.csv")["t"]) == 11


@pytest.mark.parametrize("key", ["R0", "r0", "R₀"])
def test_set_takes_r0_in_any_spelling(key):
    assert command("run", DRAWN, "--out", ".", "--set", f"{key}=2.5") == 0
    assert json.loads(Path("summary.json").read_text())["R0"] == pytest.approx(2.5)


def test_a_png_stands_in_for_its_scenario():
    assert command("export", DRAWN, "roots", "-o", "a.png", "--x-range", "-1:0.5", "--dpi", 60) == 0
    assert command("export", "a.png", "loci", "-o", "a.csv", "--vary", "R0=1:2:5") == 0
    assert set(read_csv("a.csv")["R0"]) >= {1, 1.25, 2}


def test_a_csv_file_has_its_caveats_on_standard_error(capsys):
    lockdown = next(RESOURCES.glob("examples/*/1-lockdown.seir"))
    options = ["--set", "restrictions.1.start=20", "--set", "run.end=100"]
    study = Study(seirgui.load(lockdown, {"restrictions.1.start": 20, "run.end": 100}))
    caveats = caveats_of(CHARTS["roots"].build(study, View()))
    assert caveats
    assert command("export", lockdown, "roots", "-o", "a.csv", *options) == 0
    assert capsys.readouterr().err.splitlines() == [f"seirgui: note: {each}" for each in caveats]
    assert command("export", DRAWN, "kernel", "-o", "a.csv") == 0
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("word", ["incidence", "S:E", "fan"])
def test_a_variant_of_another_chart_is_ignored_with_a_note(word, capsys):
    assert command("export", DRAWN, "roots", "-o", "plain.csv") == 0
    assert command("export", DRAWN, "roots", "-o", "a.csv", "--show", word) == 0
    (note,) = capsys.readouterr().err.splitlines()
    assert f"'{word}' belongs to another chart" in note
    assert "roots takes disease_free or endemic" in note
    assert Path("a.csv").read_bytes() == Path("plain.csv").read_bytes()
    assert command("export", DRAWN, "roots,trajectories,phase", "-o", "a.svg", "--show", word) == 0
    assert capsys.readouterr().err == ""


def test_a_failure_to_write_is_not_blamed_on_the_scenario(capsys):
    Path("a.csv").mkdir()
    assert command("export", DRAWN, "kernel", "-o", "a.csv") == 2
    assert capsys.readouterr().err.startswith("seirgui: cannot write a.csv (It is a folder)")


def test_help_does_not_load_the_solver():
    script = (
        "import sys; from seirgui.cli import main\n"
        "try: main(['export', '--help'])\n"
        "finally: print('seirgui.solver' in sys.modules)"
    )
    assert python("-c", script).stdout.split()[-1] == "False"


def test_table_and_fit(capsys):
    run = seirgui.simulate(scenario(run={"end": 140, "samples": 21}))
    total = run["cumulative_infections"]
    rows = [
        f"{week};{count}".replace(".", ",") for week, count in enumerate(total[1:] - total[:-1], 1)
    ]
    Path("cases.csv").write_text("\n".join(["Woche;Fälle", *rows]), encoding="cp1252")
    assert command("table", "cases.csv") == 0
    assert capsys.readouterr().out.startswith("Woche,Fälle\n1,1.72")
    free = "parameters.transmission,parameters.recovery=0.01:1"
    options = ["--measures", "incidence", "--free", free, "--time-unit", "week", "-o", "fit.seir"]
    assert command("fit", DRAWN, "cases.csv", "--set", "parameters.recovery=0.6", *options) == 0
    assert seirgui.load("fit.seir")["parameters.recovery"] == pytest.approx(0.15, rel=1e-5)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["run", "gone.seir", "--out", "."], "gone.seir: cannot be read"),
        (["run", DRAWN], "--out"),
        (["rn"], "did you mean 'run'"),
        (
            ["run", DRAWN, "--out", ".", "--set", "parameters.death=-1"],
            "drawn.seir: parameters.death: -1",
        ),
        (["run", DRAWN, "--out", ".", "--set", "death"], "KEY=VALUE"),
        (["run", DRAWN, "--out", DRAWN], "It is a file, not a folder"),
        (["run", DRAWN, "--out", ".", "--set", "parameters.r0=2"], "as in --set R0=2"),
        (
            ["export", DRAWN, "roots", "-o", "a.png", "--show", "stable"],
            "roots takes disease_free or endemic",
        ),
        (
            ["export", DRAWN, "roots,phase", "-o", "a.png", "--show", "b:S,E"],
            "not known; phase takes two compartments such as S:E or fan",
        ),
        (["export", DRAWN, "flow", "-o", "a.png", "--show", "x"], "flow has only one view"),
        (["export", DRAWN, "ruots", "-o", "a.png"], "did you mean 'roots'"),
        (["export", DRAWN, "roots", "-o", "a.jpg"], "must end in .png"),
        (["export", DRAWN, "envelope", "-o", "a.png"], "latency model"),
        (["export", DRAWN, "roots", "-o", "a.png", "--width", "wide"], "85mm"),
        (["export", DRAWN, "roots", "-o", "a.png", "--width", "2000", "--dpi", "2000"], "limit"),
        (["export", DRAWN, "roots", "-o", "a.png", "--dpi", "nan"], "dpi: nan"),
        (["export", DRAWN, "loci", "-o", "a.png", "--vary", "R0=1"], "KEY=FROM:TO"),
        (["export", DRAWN, "loci", "-o", "a.png", "--vary", "parameters.death=-1:1"], "from 0 to"),
        (["export", DRAWN, "map", "-o", "a.png", "--vary", "R0=1:2"], "varies 2"),
    ],
)
def test_bad_input_exits_2_with_one_line(words, complaint, capsys):
    assert command(*words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line
    assert not list(Path().iterdir())


def test_export_loads_no_qt_and_survives_a_legacy_console():
    script = (
        "import sys; from seirgui.cli import main; main(['run', sys.argv[1], '--out', '.']);"
        "main(['export', sys.argv[1], 'kernel', '-o', 'a.pdf']); print('PySide6' in sys.modules)"
    )
    ended = python("-c", script, DRAWN, PYTHONIOENCODING="cp1252")
    assert (ended.stdout.split()[-1], ended.stderr) == ("False", "")
    assert Path("a.pdf").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("display", ["", ":917"])
def test_without_a_display_it_points_to_run(display):
    ended = python(ROOT / "main.py", DISPLAY=display, WAYLAND_DISPLAY="", QT_QPA_PLATFORM="")
    assert ended.returncode == 2
    (line,) = ended.stderr.splitlines()
    assert "seirgui run" in line


def test_version_and_self_test():
    assert python("-m", "seirgui", "--version").stdout == f"seirgui {seirgui.__version__}\n"
    ended = python("-m", "seirgui", "--self-test")
    assert (ended.returncode, ended.stdout.splitlines()[-1]) == (0, "self-test passed")


def test_the_wheel_holds_the_resources(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall("site")
    script = (
        "from seirgui.files import bundled as b; print(b.RESOURCES, b.starter('sei').model.name)"
    )
    shown = python("-c", script, PYTHONPATH=str(tmp_path / "site")).stdout
    assert shown == f"{tmp_path / 'site' / 'seirgui' / 'bundled' / 'resources'} sei\n"


def test_ensemble_writes_its_three_files(tmp_path, capsys):
    town = str(REFERENCE / "chance" / "town.seir")
    assert main(["ensemble", town, "--out", str(tmp_path), "--runs", "30", "--seed", "4"]) == 0
    expected = seirgui.ensemble(seirgui.load(town), 30, 4)
    columns = read_csv(tmp_path / "runs.csv") | read_csv(tmp_path / "ensemble.csv")
    assert [*columns][:7] == ["run", "infections", "peak", "peak_time", "ended_at", "t", "S_mean"]
    np.testing.assert_equal(columns, dict(expected))
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert summary == {
        "extinction_probability": pytest.approx(0.334862135),
        "large_outbreaks": np.mean(columns["infections"] > 0.1 * columns["infections"].max()),
    }
    assert "66.5% by branching theory" in capsys.readouterr().out
