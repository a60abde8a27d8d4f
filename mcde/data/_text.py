"""Why a column holds text. Most often a file was read with the wrong options, so name them."""

import re
from collections.abc import Sequence

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_DATE = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2})([ T][\d:].*)?")
_CURRENCY = "[$€£¥₹]"
_DECORATED = re.compile(
    rf"[-+(\u2212]?{_CURRENCY}?\s?[-\u2212]?\d[\d.,]*\s?({_CURRENCY}|[-%)]|[^\W\d]{{1,4}})?"
)
_CENSORED = re.compile(rf"[<>≤≥]=?\s?{_NUMBER.pattern}")
_UNNAMED = re.compile(r"Unnamed: \d+")
_SEPARATORS = {";": "';'", "\t": r"'\t'", "|": "'|'", ",": "','", " ": r"r'\s+'"}
_MARGIN = 20  # the most rows that a title or a footer is taken to have


def _notation(thousands: str, decimal: str) -> tuple[str, re.Pattern[str]]:
    options = [f"thousands={thousands!r}"] * bool(thousands) + ["decimal=','"] * (decimal == ",")
    whole = rf"([1-9]\d{{0,2}}({re.escape(thousands)}\d{{2,3}})*{re.escape(thousands)}\d{{3}}|\d+)"
    pattern = rf"[-+]?{whole if thousands else '[0-9]+'}({re.escape(decimal)}\d+)?([eE][-+]?\d+)?"
    return " and ".join(options), re.compile(pattern)


_NOTATIONS = dict(
    [_notation("", ","), _notation(",", "."), _notation(".", ",")]
    + [_notation(mark, decimal) for mark in " '\u2019\xa0\u202f" for decimal in ".,"]
)


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def explain_text(texts: list[str]) -> str:
    """What a column holds and the remedy, given its values in order, as text."""
    words = [text for text in texts if not _NUMBER.fullmatch(text)]
    if not words:
        return (
            f"holds numbers as text, such as {texts[0]!r}. Convert it to numbers, for example with "
            "pandas.to_numeric. If it is from a file, check decimal= and dtype=."
        )
    advice = _notation_advice(words) or _word_advice(texts, words)
    return "holds text, such as {!r:.40}. {}".format(*advice)


def explain_separator(name: str, first_rows: list[str]) -> str:
    """The remedy for a table of one column whose name or values show several; else nothing."""
    for mark, option in _SEPARATORS.items():
        is_split = [_has_fields(text, mark) for text in first_rows]
        # With decimal commas, pandas moves all but the last digits of a row into the index.
        in_header = mark in name and (mark in ";\t|" or any(is_split))
        if in_header or 2 * sum(is_split) > len(is_split):
            more = "skiprows= if a title stands above the header" * (not in_header)
            more = more or "decimal=',' if its numbers have decimal commas" * (mark != ",")
            return (
                f"data has one column, {name!r:.40}, which looks like several joined by "
                f"{mark!r}. Read the file with sep={option}{f', and {more}' * bool(more)}."
            )
    return ""


def has_title(names: Sequence[str]) -> bool:
    """Whether the header is a line of one cell, padded with empty ones."""
    return len(names) > 1 and all(map(_UNNAMED.fullmatch, names[1:]))


def _has_fields(text: str, mark: str) -> bool:
    fields = [field.strip(' "') for field in text.split(mark)]
    is_several = len(fields) > 1 and not any(p.fullmatch(text) for p in _NOTATIONS.values())
    return is_several and any(map(_is_number, fields))


def _is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in (_NUMBER, *_NOTATIONS.values()))


def _notation_advice(words: list[str]) -> tuple[str, str] | None:
    numbers = list(filter(_is_number, words[:1000]))
    fitting = [key for key, form in _NOTATIONS.items() if all(map(form.fullmatch, numbers))]
    if not numbers:
        return None
    if not fitting:
        return numbers[0], "Its numbers are written in several ways. Write them all in one."
    if fitting[:2] == ["decimal=','", "thousands=','"]:
        return numbers[0], (
            "Read the file with thousands=',' if the comma groups digits, or with decimal=',' if "
            "it is a decimal comma."
        )
    return numbers[0], f"Read the file with {fitting[0]}."


def _word_advice(texts: list[str], words: list[str]) -> tuple[str, str]:
    if censored := next(filter(_CENSORED.fullmatch, words), None):
        return censored, (
            "For values beyond one limit of detection, put one number beyond that limit in "
            "their place: only their order counts."
        )
    if decorated := next(filter(_DECORATED.fullmatch, words), None):
        return decorated, (
            "Remove units and currency signs, write negative numbers with a leading '-', and "
            "convert it with pandas.to_numeric. If it holds labels, drop the column."
        )
    count = len(words)
    if count == len(texts):
        return words[
            0
        ], "Drop the column, convert it to numbers, or make it an ordered categorical."
    missing = f"If it marks missing values, read the file with na_values=[{words[0]!r:.40}]."
    if count <= _MARGIN and texts[:count] == words:
        return words[0], (
            "It stands above the numbers. If it is a header, read the file with header=0, and "
            "skiprows= set to the number of lines above it; if it is a unit, with skiprows=[1]. "
            + missing
        )
    if count <= _MARGIN and texts[-count:] == words:
        return words[0], (
            "It stands below the numbers. If it is a total or a note, read the file with nrows= "
            f"or skipfooter= to leave it out. {missing}"
        )
    return words[0], f"{missing} If not, correct or remove the {count:,} row(s) with text."
