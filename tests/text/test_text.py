import codecs
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from eostab import InputError
from eostab.text.decoding import open_text, require_decoded
from eostab.text.numbers import parse_number

TEXT = "# densité ρ\nrho,T\n" + "1e6,1e7\n" * 20


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings_are_recognised(encoding, mark, newline):
    data = (mark + TEXT.replace("\n", newline)).encode(encoding)
    assert open_text(io.BytesIO(data)).read() == TEXT


def test_a_code_page_is_not_guessed():
    data = "café".encode("cp1252")
    with pytest.raises(InputError, match="UTF-8"):
        require_decoded(open_text(io.BytesIO(data)).read())
    assert open_text(io.BytesIO(data), "cp1252").read() == "café"
    assert open_text(io.BytesIO(codecs.BOM_UTF8 + "café".encode()), "cp1252").read() == "café"


@pytest.mark.parametrize("data", [b"\x89HDF\r\n\x1a\n", b"PK\x03\x04abc", b"\x1f\x8b\x08", bytes(100)])
def test_binary_files_are_refused(data):
    with pytest.raises(InputError, match="not text"):
        open_text(io.BytesIO(data))


def test_text_is_decoded_as_it_is_read():
    stream = io.BytesIO(b"a line\n" * 100_000)
    assert open_text(stream).readline() == "a line\n"
    assert stream.tell() < 50_000


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((text, 1e6) for text in ["1e6", "1E+06", "1d6", "1.D+6", " 1000000\u00a0", "1 000 000", "1_000_000"]),
        *((text, 1e6) for text in ["10^6", "10**6", "10⁶", "1×10⁶", "1 x 10^6", "１ｅ６", "1'000'000", "\u200b1e6"]),
        ("−3.5", -3.5),
        ("2.5×10⁻³", 2.5e-3),
        ("0.1234-101", 0.1234e-101),
        ("10^0.5", 3.1622776601683795),
        (".5", 0.5),
        ("1.000", 1.0),
        ("2%", 0.02),
    ],
)
def test_spellings_of_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "1,000", "0,5", "1e", "nan", "inf", "1e999", "10^999.5", "1-100", "1 2", "1_0", "0x10", "2²", "1.2.3"]
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError, match="number"):
        parse_number(text)


def test_a_known_decimal_mark_settles_the_other():
    assert parse_number("1,000", ".") == 1000
    assert parse_number("1,000", ",") == 1
    assert parse_number("1.234.567,5", ",") == 1234567.5
    assert parse_number("1,5D+03", ",") == 1500
    for text, mark in [("1.5", ","), ("1,5", ".")]:
        with pytest.raises(InputError):
            parse_number(text, mark)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_double_survives(value):
    assert parse_number(repr(value)) == value
    assert parse_number(f"{value:.16E}".replace("E", "D").replace(".", ","), ",") == value
