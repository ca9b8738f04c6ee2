"""Every system's installer registers the same types of file."""

import re
from xml.etree import ElementTree

import pytest

from seirgui.lessons import load_lesson
from seirgui.lessons.authoring.files import DRAFT_SUFFIX, load_draft
from tools.environment import ROOT


@pytest.fixture
def types(packaging_module):
    return packaging_module("file_types").FILE_TYPES


def source(name):
    return (ROOT / "packaging" / name).read_text(encoding="utf-8")


def test_scenarios_lessons_and_drafts_are_listed(types):
    assert [each.suffix for each in types] == [".seir", ".lesson", DRAFT_SUFFIX]


def test_linux_registers_them(types):
    declared = [
        (entry.get("type"), entry.find("{*}glob").get("pattern"), entry.findtext("{*}comment"))
        for entry in ElementTree.fromstring(source("linux/seirgui.xml"))
    ]
    assert declared == [(each.mime_type, f"*{each.suffix}", each.description) for each in types]
    opened = "".join(f"{each.mime_type};" for each in types)
    assert f"MimeType={opened}" in source("linux/seirgui.desktop").splitlines()


def test_windows_registers_them(types):
    declared = re.findall(r'\$\{action\} "(.+)" "(.+)" "(.+)"', source("windows/seirgui.nsi"))
    assert declared == [(each.suffix, each.prog_id, each.description) for each in types]


def test_macos_registers_them(types, packaging_module):
    info = packaging_module("macos_image").INFO
    extensions = {
        entry["UTTypeIdentifier"]: entry["UTTypeTagSpecification"]["public.filename-extension"]
        for entry in info["UTExportedTypeDeclarations"]
    }
    opened = [extensions[entry["LSItemContentTypes"][0]] for entry in info["CFBundleDocumentTypes"]]
    assert opened == [[each.suffix.removeprefix(".")] for each in types]


def test_the_samples_that_the_proofs_open_have_their_titles(packaging_module, tmp_path):
    titles = packaging_module("sample_lessons").write_samples(tmp_path)
    lesson, draft = titles
    assert load_lesson(lesson).title == titles[lesson] == "Lesson for week 1"
    assert load_draft(draft)[0].title == titles[draft] == "Draft for week 2"
