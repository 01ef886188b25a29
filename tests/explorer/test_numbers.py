"""Reading the numbers that people type, in the spellings of different countries."""

import pytest

import leidenscope as ls
from leidenscope_explorer.study.numbers import read_number


@pytest.mark.parametrize(
    ("text", "whole", "number"),
    [
        ("1e9", True, 10**9),
        (" 17 ", True, 17),
        ("1,000", True, 1000),
        ("1.000.000", True, 10**6),
        ("12\u202f500", True, 12500),
        ("12'500", True, 12500),
        ("0,5", False, 0.5),
        ("0,125", False, 0.125),
        (",5", False, 0.5),
        ("1.125", False, 1.125),
        ("1.234,5", False, 1234.5),
        ("1,234.5", False, 1234.5),
        ("2,5E-3", False, 0.0025),
    ],
)
def test_numbers_as_people_type_them(text, whole, number):
    read = read_number(text, whole, 0, 1e12)
    assert read == number and isinstance(read, int) == whole


@pytest.mark.parametrize(
    ("text", "whole", "reason"),
    [
        ("1,500", False, "1500 or 1.5"),
        ("1.500", True, "1500 or 1.5"),
        ("2.5", True, "whole"),
        ("", True, "Type a number"),
        ("nan", False, "not a number"),
        ("1,2,3", False, "not a number"),
        ("−1", False, "least is 0"),
        ("1e999", True, "most is 1e"),
    ],
)
def test_what_is_no_usable_number_is_refused_with_the_reason(text, whole, reason):
    with pytest.raises(ls.InputError, match=reason):
        read_number(text, whole, 0, 1e12)


@pytest.mark.parametrize(
    ("text", "spellings"),
    [("900.000", ("900000", "900")), ("900,000", ("900000", "900")), ("1.125", ("1125", "1.1250"))],
)
def test_an_ambiguous_size_is_asked_about_in_spellings_that_are_taken(text, spellings):
    with pytest.raises(ls.InputError, match="Is that {} or {}[?]".format(*spellings)):
        read_number(text, False, 0, 1e12, is_size=True)
    for plain in (*spellings, "0.125"):
        assert read_number(plain, False, 0, 1e12, is_size=True) == float(plain)
