"""The scenario that an exported PNG carries in a text chunk."""

import io
import warnings
from pathlib import Path

from seirgui.files.disk import read_bytes
from seirgui.scenario.errors import InputError
from seirgui.scenario.limits import MAX_FILE_BYTES

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
SCENARIO_CHUNK = "seirgui-scenario"


def is_png(path: Path) -> bool:
    return read_bytes(path).startswith(PNG_SIGNATURE)


def embedded_scenario(data: bytes) -> str:
    from PIL import PngImagePlugin

    PngImagePlugin.MAX_TEXT_CHUNK = MAX_FILE_BYTES
    try:
        # Only the chunks before the pixels are read, so a huge picture costs nothing.
        with warnings.catch_warnings(action="ignore"):
            text = PngImagePlugin.PngImageFile(io.BytesIO(data)).info.get(SCENARIO_CHUNK)
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError("this PNG is damaged; export it again") from error
    if not isinstance(text, str):
        raise InputError(
            "this PNG holds no scenario; only pictures exported by seirgui, and not saved "
            "again by another program, carry one"
        )
    return str(text)
