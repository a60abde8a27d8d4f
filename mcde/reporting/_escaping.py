"""Any text as it must be written to stay text in HTML, LaTeX and CSV."""

import html
import re

_LEFT_BY_STATSMODELS = str.maketrans(
    {
        "\\": r"\textbackslash{}",
        "{": r"\{",
        "}": r"\}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
_LATEX = _LEFT_BY_STATSMODELS | str.maketrans({each: "\\" + each for each in "#$%&_"})
_FORMULA = re.compile(r"\s*[-+=@]")
_NUMBER = re.compile(r"-?(\d+\.?\d*|inf)")


def one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def as_html(text: str) -> str:
    # Notebooks would hand text between dollar signs, or after a backslash, to MathJax, unless
    # markup splits it.
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def as_latex(text: str) -> str:
    return one_line(text).translate(_LATEX)


def as_latex_cell(text: str) -> str:
    """statsmodels escapes some characters of a cell, and this the others."""
    return one_line(text).translate(_LEFT_BY_STATSMODELS)


def as_csv(text: str) -> str:
    """A spreadsheet runs a formula even in quotes, but not behind an apostrophe."""
    text = one_line(text)
    return '"' + "'" * bool(_FORMULA.match(text)) + text.replace('"', '""') + '"'


def as_csv_cell(text: str) -> str:
    """Numbers and harmless words stay bare."""
    is_harmless = text.isprintable() and not (_FORMULA.match(text) or set(text) & set(',;"'))
    return text if is_harmless or _NUMBER.fullmatch(text) else as_csv(text)
