"""Recognises surveys in which the columns that name people stand among others, such as a class."""

from typing import NamedTuple

from ..tables.cells import are_numbered_alike, column_of, is_value
from ..tables.header_words import MAX_LEADING_COLUMNS
from .list_rows import split_list

_MIN_DISTINCT_SHARE = 0.8  # of a column's cells are distinct if it names the respondents; some answer twice
_MIN_RESPONDENT_SHARE = (
    0.5  # of the names in a column of answers are respondents; the others did not take part
)
_MIN_ROWS = 4  # among fewer, two columns share most of their cells by chance


class SurveyColumns(NamedTuple):
    """The positions of the column of respondents, and of the columns in which they name others."""

    respondent: int
    answers: list[int]

    def neighbour_lists(self, rows: list[list[str]]) -> list[list[str]]:
        """Return each respondent followed by all whom they name."""
        respondents = set(column_of(rows, self.respondent))
        lists = []
        for row in rows:
            respondent = row[self.respondent] if self.respondent < len(row) else ""
            answers = [row[at] for at in self.answers if at < len(row)]
            lists.append([respondent, *_names_in(answers, respondents)])
        return lists


def find_survey_columns(rows: list[list[str]]) -> SurveyColumns | None:
    """Find the columns of a survey below a header, or None if there are none or they are the first ones."""
    header, body = rows[0], rows[1:]
    if len(body) < _MIN_ROWS or any(map(is_value, header[1:])):
        return None
    for respondent in range(min(len(header), MAX_LEADING_COLUMNS)):
        cells = column_of(body, respondent)
        known = set(cells)
        if len(known) < _MIN_DISTINCT_SHARE * len(body) or all(map(is_value, known)):
            continue
        later = range(respondent + 1, min(len(header), respondent + 1 + MAX_LEADING_COLUMNS))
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
        return (
            SurveyColumns(respondent, answers)
            if names_several and (respondent, answers[0]) != (0, 1)
            else None
        )
    return None


def _names_others(rows: list[list[str]], respondent: int, at: int, known: set[str]) -> bool:
    """Whether the column `at` mostly names respondents other than that of its own row."""
    answers = [row[at] for row in rows if at < len(row) and row[at] != row[respondent]]
    names = _names_in(answers, known)
    return bool(names) and sum(name in known for name in names) >= _MIN_RESPONDENT_SHARE * len(names)


def _names_in(cells: list[str], known: set[str]) -> list[str]:
    """Return the names in these cells. A cell may list several, unless it is a known name with a comma."""
    return [name for cell in cells for name in ([cell] if cell in known else split_list(cell)) if name]
