import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seirgui.files.text import decode, spreadsheet_safe
from seirgui.scenario.errors import InputError

WIDE = ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", *WIDE])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_unicode_in_every_form(encoding, newline):
    text = "âge,β\n0,1\n"
    assert decode(text.replace("\n", newline).encode(encoding)) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Stärke", "cp1252"),
        ("Größe;µ", "cp1252"),
        ("âge;infectiosité à l’été", "cp1252"),
        ("año;infecção – 5 €", "cp1252"),
        ("Возраст;Заразность по дням болезни", "cp1251"),
        ("Wiek;Zakaźność według dni, liczba zgłoszeń", "cp1250"),
        ("感染してからの日数,感染力の強さ", "cp932"),
    ],
)
def test_legacy_code_pages(text, encoding):
    text += "\n0;1\n"
    assert decode(text.encode(encoding)) == text


def test_a_legacy_letter_in_a_utf8_file():
    assert decode("Zürich, ".encode() + "Genève".encode("cp1252")) == "Zürich, Genève"


def test_a_given_encoding_is_used():
    assert decode("день".encode("koi8_r"), "koi8-r") == "день"
    assert decode("a".encode("utf-8-sig"), "utf-8") == "a"


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00", None, "not a text file"),
        (bytes(100), None, "not a text file"),
        (b"\xff\xfea\x00b", None, "not valid 'utf-16'"),
        (b"\xe4", "utf-8", "not valid 'utf-8'"),
        (b"a", "klingon", "not known"),
        (b"a", "hex", "not known"),
    ],
)
def test_refusals(data, encoding, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, encoding)


@settings(derandomize=True, deadline=None)
@given(st.binary())
def test_any_bytes_give_printable_text_or_a_message(data):
    with contextlib.suppress(InputError):
        assert b"\r" not in decode(data).encode()


def test_formulas_are_neutralised():
    for text in ("=1+1", "+x", "-x", "@x", "\tx"):
        assert spreadsheet_safe(text) == "'" + text
    assert spreadsheet_safe("k(a) = 1") == "k(a) = 1"
