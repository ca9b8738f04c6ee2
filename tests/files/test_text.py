import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seirgui.files.tables import read_table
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


WESTERN = [
    *("Fälle", "Köln;Größe", "Zürich", "Änderung;Übertragung", "Todesfälle je Straße", "Höhe"),
    *("décès", "âge;infectiosité à l’été", "région", "Île-de-France;hôpital", "Écart", "cœur"),
    *("año;niños", "día;casos", "región;número", "país;casos", "España", "infecção", "óbitos;mês"),
    *("døde", "år;smittade", "tilfælde", "città", "T (°C)", "dose (µg)", "1\xa0234", "5\xa0%"),
]


@pytest.mark.parametrize("encoding", ["mac_roman", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_mac_roman_and_windows_1252_are_told_apart(encoding, newline):
    texts = [f"{words};x\n0;1\n" for words in WESTERN]
    assert [decode(text.replace("\n", newline).encode(encoding)) for text in texts] == texts


@pytest.mark.parametrize(
    "text", ["dose–response", "age–incidence", "cases—total", "Košice", "doctor’s", "2×3", "10–14"]
)
def test_windows_punctuation_is_not_taken_for_mac_letters(text):
    assert decode(text.encode("cp1252")) == text


def test_a_mac_roman_table_keeps_its_names_and_its_thousands(tmp_path):
    (tmp_path / "mac.csv").write_bytes("Tag;Fälle\r1;987\r2;1\xa0234\r".encode("mac_roman"))
    cases = read_table(tmp_path / "mac.csv").columns[1]
    assert (cases.name, list(cases.values)) == ("Fälle", [987, 1234])


EAST_ASIAN = {
    "gbk": ["病例", "流感", "传染性", "日期,新增确诊", "麻疹疫情", "模型测试", "北京市每周报告"],
    "cp949": ["독감", "확진자", "날짜,신규 확진", "감염력", "홍역 유행"],
    "cp932": ["表", "感染予測表", "ソフト", "麻疹の流行", "能力", "日付,陽性者数"],
    "big5": ["病例數", "日期,確診人數", "傳染力"],
}


@pytest.mark.parametrize("encoding", EAST_ASIAN)
def test_a_short_east_asian_title(encoding):
    texts = [f'title = "{words}"\nformat = 1\n' for words in EAST_ASIAN[encoding]]
    assert [decode(text.encode(encoding)) for text in texts] == texts
