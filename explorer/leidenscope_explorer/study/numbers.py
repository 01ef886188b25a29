"""Numbers as people type and read them."""

import re
import unicodedata
from decimal import Context

import leidenscope as ls

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,. '])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


def read_number(text: str, whole: bool, least: float, most: float, is_size: bool = False) -> float:
    """Takes 1e9, 0,5 and 12 500. An `int` if it must be whole.

    A size may well run to thousands, so there 900.000 is as doubtful as 900,000.
    """
    typed = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-").replace("’", "'")
    if grouped := _GROUPED.fullmatch(typed):
        mark, is_alone = grouped[1], grouped[2] is None and grouped[3] is None
        if is_alone and mark in ("." if whole else ".," if is_size else ","):
            fraction = f"{float(typed.replace(',', '.')):g}"
            if is_size and not whole and _GROUPED.fullmatch(fraction):
                fraction += "0"  # a spelling that is not asked about again
            raise ls.InputError(f"Is that {typed.replace(mark, '')} or {fraction}?")
        if not (is_alone and mark == "."):
            typed = typed.replace(mark, "")
    typed = typed.replace(",", ".")
    if not _PLAIN.fullmatch(typed):
        raise ls.InputError("That is not a number." if typed else "Type a number.")
    number = float(typed)
    if number < least:
        raise ls.InputError(f"The least is {least:,.12g}.")
    if number > most:
        raise ls.InputError(f"The most is {most:,.12g}.")
    if whole and not number.is_integer():
        raise ls.InputError("Type a whole number.")
    return int(number) if whole else number


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 or value == int(value) else f"{value:.4g}"


def score(value: float, digits: int = 3) -> str:
    return f"{round(value, digits) + 0:.{digits}f}"  # and never -0.000


def short(size: float) -> str:
    return f"{size / 1e6:.3g}M" if size >= 1e6 else f"{size / 1e3:.3g}k" if size >= 1e4 else f"{size:.4g}"


def tidy(value: float) -> float:
    return int(value) if value == int(value) else float(f"{value:.12g}")


def rounded(value: float, digits: int, rounding: str) -> float:
    """Twelve digits come first, or an error in the last bit could cost a whole step."""
    return tidy(float(Context(digits, rounding).create_decimal(f"{value:.12g}")))
