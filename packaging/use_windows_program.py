"""What a student does with the installed Windows program, in its real window and its commands."""

import json
import shutil
import time
from collections.abc import Callable
from pathlib import Path

import desktop
import numpy as np
import wine
import wine_python
from desktop import PATIENCE, PICTURES, ending, photograph, xdotool
from PIL import Image
from project import VERSION, emptied, require
from pypdf import PdfReader
from sample_lessons import write_samples

import seirgui
from seirgui.files.bundled import starter

RESULTS = wine.DRIVE / "Travaux pratiques" / "été 2"
SAVED = RESULTS / "mon épidémie.seir"


def use_window(folder: Path, while_open: Callable[[], object]) -> None:
    emptied(RESULTS)
    places = _find_places()
    launched = time.monotonic()
    with ending(wine.start(folder / "seirgui.exe")) as app:
        print("At the first start:", desktop.time_start(launched))
        desktop.wait_for_title("– seirgui")
        photograph("windows-1-start")
        desktop.draw(places["stroke"])
        photograph("windows-2-drawn")
        xdotool("key", "ctrl+s")
        drawn = seirgui.load(_save_as(SAVED.name))
        require(drawn.curves != starter("seir").curves, "the saved file holds a drawn kernel")
        for form in ("png", "pdf", "csv"):
            desktop.open_export_dialog()
            if form == "pdf":
                desktop.draw(places["format"])
                xdotool("key", "p", "d", "Return", "sleep", 1)
                photograph("windows-3-export")
            xdotool("key", "alt+d" if form == "csv" else "alt+s")
            _check_export(_save_as(f"figuré.{form}"))
        shutil.copy(RESULTS / "figuré.png", PICTURES / "windows-4-figure.png")
        while_open()
        xdotool("key", "ctrl+q")
        require(app.wait(PATIENCE) == 0, "it quits")
    require(not list(wine.DRIVE.glob("users/*/AppData/*/seirgui/*.log")), "it logged no error")


def open_by_association() -> None:
    """Open each type of file as a double-click does."""
    for file, title in {SAVED: SAVED.stem, **write_samples(RESULTS)}.items():
        shell = wine.start("start", "/wait", "/unix", str(file))
        desktop.require_opening(shell, title, f"windows-5-{file.suffix[1:]}")


def use_commands(folder: Path) -> None:
    program, out = folder / "seirgui-cli.exe", RESULTS / "résultats 1"
    require(wine.run(program, "--version") == (0, f"seirgui {VERSION}\n"), "it gives its version")
    code, said = wine.run(program, "run", SAVED, "--out", out)
    require(code == 0 and (out / "summary.json").exists(), "seirgui-cli.exe runs the drawn kernel")
    for form in ("png", "pdf", "csv"):
        file = out / f"commandé.{form}"
        code, said = wine.run(program, "export", SAVED, "trajectories", "-o", file)
        failure = f" (exit code {code}: {said})" if code else ""
        require(code == 0, f"it exports {form}{failure}")
        _check_export(file)
    code, said = wine.run(program, "run", RESULTS / "absent é.seir", "--out", out)
    require(code and "absent é" in said and "Traceback" not in said, "a missing file is named")


def export_over_open_file(folder: Path) -> None:
    """Export over a file that another Windows program holds open, as a spreadsheet does."""
    file = RESULTS / "ouvert.csv"
    file.write_bytes(b"old")
    export = (folder / "seirgui-cli.exe", "export", SAVED, "trajectories", "-o", file)
    holding = (
        "import subprocess, sys; held = open(sys.argv[-1]); sys.exit(subprocess.call(sys.argv[1:]))"
    )
    code, said = wine.run(wine_python.PYTHON, "-c", holding, *export)
    print(said, end="")
    require(code == 2 and "has it open" in said, "a locked file gets the advice to close it")
    is_whole = file.read_bytes() == b"old" and not list(RESULTS.glob("*.tmp"))
    require(is_whole, "the old file stays, and no temporary one")


def require_self_test(folder: Path) -> None:
    code, said = wine.run(folder / "seirgui-cli.exe", "--self-test")
    if code:
        print(said)
    require(code == 0 and "compiled now: nothing" in said, "the installed self-test passes")


def _find_places() -> dict[str, desktop.Stroke]:
    code, said = wine_python.python("packaging/find_places.py", echo=False)
    if code:
        raise SystemExit(said)
    desktop.wait_until_still(1.0)
    [line] = [line for line in said.splitlines() if line.startswith("{")]
    return dict(json.loads(line))


def _save_as(name: str) -> Path:
    return desktop.answer_file_dialog(wine.windows_path(RESULTS / name), RESULTS / name)


def _check_export(file: Path) -> None:
    drawn = seirgui.load(SAVED)
    if file.suffix == ".png":
        with Image.open(file) as image:
            inked = np.mean(np.asarray(image.convert("L")) < 200)
        require(inked > 0.005 and seirgui.load(file) == drawn, "the PNG carries the drawn kernel")
    elif file.suffix == ".pdf":
        [page] = PdfReader(file).pages
        require("days" in page.extract_text(), "the PDF has its labels")
    else:
        table = np.genfromtxt(file, delimiter=",", names=True, encoding="utf-8-sig")
        here = seirgui.simulate(drawn)
        worst = max(np.abs(table[name] - here[name]).max() / here[name].max() for name in "SEIR")
        require(worst < 1e-6, f"the CSV is this system's run, to {worst:.0e} of each peak")
