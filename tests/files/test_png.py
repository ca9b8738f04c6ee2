import io
from dataclasses import replace

import pytest
from PIL import Image, PngImagePlugin

from seirgui.files.png import SCENARIO_CHUNK, embedded_scenario
from seirgui.files.scenario_file import dumps
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_FILE_BYTES
from tests.support import scenario


def picture(text, compressed=False, keyword=SCENARIO_CHUNK):
    info, file = PngImagePlugin.PngInfo(), io.BytesIO()
    info.add_text("Software", "any")
    info.add_text(keyword, text, compressed)
    Image.new("L", (2, 2)).save(file, "png", pnginfo=info)
    return file.getvalue()


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("title", ["Fälle", "R₀ 日本"])
def test_every_kind_of_text_chunk_is_read_at_any_size(title, compressed):
    text = dumps(replace(scenario(), title=title)) + "#" * 2 * PngImagePlugin.MAX_TEXT_CHUNK
    assert embedded_scenario(picture(text, compressed)) == text


def test_a_picture_without_a_whole_scenario_is_refused():
    whole = picture("end = 400")
    huge = picture(" " * (MAX_FILE_BYTES + 1), compressed=True)
    for damaged in (whole[:20], whole[:80], whole.replace(b"400", b"900"), huge):
        with pytest.raises(InputError, match="damaged"):
            embedded_scenario(damaged)
    with pytest.raises(InputError, match="holds no scenario"):
        embedded_scenario(picture("text", keyword="Comment"))
