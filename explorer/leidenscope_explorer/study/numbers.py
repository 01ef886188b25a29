"""Reading the numbers that people type, and writing numbers for people to read."""

import re
import unicodedata
from decimal import Context

import leidenscope as ls

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
# A number whose digits are grouped in threes, such as 12 500 or 1.234.567,8.
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<separator>[,. '])\d{3}(?P<more_groups>(?P=separator)\d{3})*"
    r"(?P<decimals>(?!(?P=separator))[.,]\d+)?"
)
RELIABLE_DIGITS = 12  # beyond these, the digits of a computed float may be rounding error


def read_number(text: str, whole: bool, minimum: float, maximum: float, is_size: bool = False) -> float:
    """Read a typed number in any common spelling, such as 1e9, 0,5 or 12 500.

    Args:
        text: What the user typed.
        whole: Whether it must be a whole number. An `int` is then returned.
        minimum: The lowest number that is allowed.
        maximum: The highest number that is allowed.
        is_size: Whether it is a size. Sizes often run to thousands, so 900.000 is as ambiguous as 900,000.

    Raises:
        InputError: The text is no number, is out of bounds, or could mean two numbers.
    """
    typed = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-").replace("’", "'")
    typed = _without_thousands_separators(typed, whole, is_size).replace(",", ".")
    if not _PLAIN.fullmatch(typed):
        raise ls.InputError("That is not a number." if typed else "Type a number.")
    value = float(typed)
    if value < minimum:
        raise ls.InputError(f"The least is {minimum:,.12g}.")
    if value > maximum:
        raise ls.InputError(f"The most is {maximum:,.12g}.")
    if whole and not value.is_integer():
        raise ls.InputError("Type a whole number.")
    return int(value) if whole else value


def _without_thousands_separators(typed: str, whole: bool, is_size: bool) -> str:
    """Remove the marks between groups of three digits, or ask if a lone one could be the decimal mark.

    By English custom 1,500 is a whole number and 1.500 is a fraction. That reading is taken only if it is
    the kind of number that is expected.
    """
    grouped = _GROUPED.fullmatch(typed)
    if grouped is None:
        return typed
    separator = grouped["separator"]
    if grouped["more_groups"] or grouped["decimals"]:
        return typed.replace(separator, "")
    if whole:
        ambiguous = "."
    elif is_size:
        ambiguous = ".,"
    else:
        ambiguous = ","
    if separator in ambiguous:
        fraction = f"{float(typed.replace(',', '.')):g}"
        if is_size and not whole and _GROUPED.fullmatch(fraction):
            fraction += "0"  # 1.1250 is a spelling that is not asked about again
        raise ls.InputError(f"Is that {typed.replace(separator, '')} or {fraction}?")
    return typed if separator == "." else typed.replace(separator, "")


def format_number(value: float) -> str:
    """Write a count or an amount: 12,500 from a thousand up, and 3.142 with four digits below that."""
    return f"{value:,.0f}" if abs(value) >= 1000 or value == int(value) else f"{value:.4g}"


def format_score(value: float, digits: int = 3) -> str:
    """Write a measure such as modularity or AMI with a fixed number of decimals."""
    return f"{round(value, digits) + 0:.{digits}f}"  # adding 0 turns -0.0 into 0.0


def format_compact(size: float) -> str:
    """Write a size in few characters, as on an axis: 950, 12.5k or 3M."""
    if size >= 1e6:
        return f"{size / 1e6:.3g}M"
    if size >= 1e4:
        return f"{size / 1e3:.3g}k"
    return f"{size:.4g}"


def clean_number(value: float) -> float:
    """Return a number as a person would type it: 17 for 17.0, and 0.3 for 0.30000000000000004."""
    return int(value) if value == int(value) else float(f"{value:.{RELIABLE_DIGITS}g}")


def round_significant(value: float, digits: int, rounding: str) -> float:
    """Round to this many significant digits, in one of the rounding modes of `decimal`.

    Rounding error is removed first. Otherwise 0.30000000000000004 would be rounded up to 0.301.
    """
    return clean_number(float(Context(digits, rounding).create_decimal(f"{value:.{RELIABLE_DIGITS}g}")))
