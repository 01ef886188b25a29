"""Surveys in which the columns that name people stand among others, such as a class or the time."""

from typing import NamedTuple

from ..tables.cells import are_numbered_alike, column_of, is_value
from ..tables.header_words import MOST_LEADING
from .list_rows import split_list

_ABOUT_ONE_ROW_EACH = 0.8  # of a column's cells are distinct if it names the respondents; some answer twice
_MOSTLY_RESPONDENTS = 0.5  # of the names in a column of answers; the others did not take part
_FEWEST_ROWS = 4  # among fewer, two columns share most of their cells by chance


class Survey(NamedTuple):
    """The positions of the column of respondents, and of the columns in which they name others."""

    respondent: int
    answers: list[int]

    def lists(self, rows: list[list[str]]) -> list[list[str]]:
        """Return each respondent followed by all whom they name."""
        respondents = set(column_of(rows, self.respondent))
        return [
            [
                "".join(row[self.respondent : self.respondent + 1]),
                *(name for at in self.answers for name in _names_in(column_of([row], at), respondents)),
            ]
            for row in rows
        ]


def survey_among_other_columns(rows: list[list[str]]) -> Survey | None:
    """Find the columns of a survey below a header. Returns None if they are simply the first ones."""
    header, body = rows[0], rows[1:]
    if len(body) < _FEWEST_ROWS or any(map(is_value, header[1:])):
        return None
    for respondent in range(min(len(header), MOST_LEADING)):
        cells = column_of(body, respondent)
        known = set(cells)
        if len(known) < _ABOUT_ONE_ROW_EACH * len(body) or all(map(is_value, known)):
            continue
        later = range(respondent + 1, min(len(header), respondent + 1 + MOST_LEADING))
        answers = [at for at in later if _names_others(body, respondent, at, known)]
        if not answers:
            continue
        # A last choice that few people use may name only outsiders.
        alike = (
            at
            for at in range(respondent + 1, len(header))
            if are_numbered_alike([header[answers[0]], header[at]])
        )
        answers = sorted({*answers, *alike})
        names_several = len(answers) > 1 or len(_names_in(column_of(body, answers[0]), known)) > len(body)
        return Survey(respondent, answers) if names_several and (respondent, answers[0]) != (0, 1) else None
    return None


def _names_others(rows: list[list[str]], respondent: int, at: int, known: set[str]) -> bool:
    answers = [row[at] for row in rows if at < len(row) and row[at] != row[respondent]]
    names = _names_in(answers, known)
    return bool(names) and sum(name in known for name in names) >= _MOSTLY_RESPONDENTS * len(names)


def _names_in(cells: list[str], known: set[str]) -> list[str]:
    """A cell may list several names, unless it is itself a name with a comma."""
    return [name for cell in cells for name in ([cell] if cell in known else split_list(cell)) if name]
