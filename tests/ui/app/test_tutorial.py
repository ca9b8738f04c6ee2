"""The tutorial is played in the window, and each number that it quotes is checked."""

import math
import re

import pytest
from PIL import Image
from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextDocument

import seirgui
from seirgui.files.bundled import MANUAL
from seirgui.ui.app.help import Manual
from tools.gallery import tutorial

PAGE = (MANUAL / "tutorial.md").read_text(encoding="utf-8")
PICTURES = re.findall(r"!\[.*?\]\((.*?)\)", PAGE)


def test_the_steps_give_what_the_tutorial_says(app, tmp_path):
    text = " ".join(PAGE.split())
    unchecked = re.sub(r"(?m)^(## )?\d\. ", "", PAGE)
    unchecked = " ".join(unchecked.split())
    steps = tutorial.play(app, tmp_path / "figure.png")
    pictures = []

    def says(*phrases):
        nonlocal unchecked
        for phrase in phrases:
            assert phrase in text
            unchecked = unchecked.replace(phrase, "")

    def after(step):
        name, widget = next(steps)
        assert name == step
        if widget is not None:
            assert widget.isVisible()
            pictures.append(f"images/tutorial-{name}.png")
        return seirgui.analyse(app.scenario)

    first = after("start")
    people = app.scenario["initial.S"] + app.scenario["initial.E"]
    says(
        f"highest on day {app.curve.ages[app.curve.values.index(max(app.curve.values))]:g}.",
        f"a town of {people:,.0f} people",
        "peaks at {value:.0f} after {time:.0f} days".format(**first["peak"]),
        f"R₀ = {app.r0:.2f}:",
        f"double every {first['initial_doubling_time']:.1f} days",
    )

    drawn = after("drawn")
    drawn_scenario = app.scenario
    values = dict(zip(app.curve.ages, app.curve.values, strict=True))
    says(f"a hump around day {max(values, key=values.get):.0f}")
    says("Stay low until day 5", "come down again by day 14")
    assert max(value for age, value in values.items() if not 5 < age < 14) < 0.15
    assert drawn["R0"] == pytest.approx(first["R0"])
    assert drawn["endemic"]["I"] == pytest.approx(first["endemic"]["I"])
    says(f"settle with {drawn['endemic']['I']:.0f} people")
    quoted = re.search(r"double every (\S+) days, and I peaks at (\S+) after (\S+) days", text)
    found = drawn["initial_doubling_time"], drawn["peak"]["value"], drawn["peak"]["time"]
    # The mouse moves in whole pixels, so the drawing depends a little on the window's size.
    assert [float(number) for number in quoted.groups()] == pytest.approx(found, rel=0.01)
    says(quoted[0])

    roots = after("roots")["roots"]
    assert sum(real > 0 for real, _ in roots["disease_free"]) == 1
    real, imaginary = roots["endemic"][0]
    assert real < 0
    says(f"about {round(2 * math.pi / imaginary, -1):.0f} days apart")
    stable = after("stable")
    says(f"Type {stable['R0']:.1f} ")
    assert stable["roots"]["disease_free"][0][0] < 0
    assert (stable["endemic"], stable["verdict"]["end"]) == (None, "dies_out")

    latency = after("envelope")
    (tangent,) = latency["envelope"]["tangents"]
    says(f"R₀ = {app.r0:.2f},", f"{latency['endemic']['i']:.0%} of the", f"λ = {tangent:.2f}")
    below = after("no-tangent")
    assert (below["R0"], below["envelope"]["tangents"]) == (pytest.approx(0.8), [])

    after("export")
    after("saved")
    saved = seirgui.load(tmp_path / "figure.png")
    assert saved == drawn_scenario
    assert [panel.chart for panel in saved.figure.panels] == ["trajectories", "kernel"]
    with Image.open(tmp_path / "figure.png") as image:
        says(f"{25.4 * image.width / image.info['dpi'][0]:.0f} mm wide")

    assert pictures == PICTURES
    assert re.findall(r"\S*[0-9]\S*", unchecked) == []


def test_the_help_offers_it_first_and_shows_its_pictures(app):
    pages = Manual(app.window).pages
    assert re.search(r'href="(.*?)"', pages.toHtml().partition("<body")[2])[1] == "tutorial.md"
    pages.setSource(QUrl("tutorial.md"))
    assert pages.toPlainText().startswith("Your first ten minutes")
    for picture in PICTURES:
        image = pages.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(picture))
        assert image.width() > 300
