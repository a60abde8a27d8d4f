"""A report laid out as either of statsmodels' summaries."""

from __future__ import annotations

import copy
import math
import textwrap
from collections.abc import Callable
from typing import Any

import pandas as pd
from statsmodels.iolib import summary, summary2
from statsmodels.iolib.tableformatting import fmt_2cols, fmt_params

from mcde.reporting import _escaping as escaping
from mcde.reporting._report import Report
from mcde.reporting._tables import TextCell, TitledTable

_TITLE = "Copula Estimation Results"
_WIDTH = 78


class ClassicSummary(summary.Summary):
    """statsmodels copies notes into its output as they are; this escapes them."""

    def as_text(self) -> str:
        wrapped = self._escaped(lambda line: textwrap.fill(line, _WIDTH, subsequent_indent="  "))
        return wrapped.as_text()

    def as_html(self) -> str:
        return self._escaped(escaping.as_html).as_html()

    def as_latex(self) -> str:
        return self._escaped(escaping.as_latex).as_latex()

    def as_csv(self) -> str:
        return self._escaped(escaping.as_csv).as_csv()

    def _escaped(self, escape: Callable[[str], str]) -> summary.Summary:
        plain = summary.Summary()
        plain.tables = list(map(copy.copy, self.tables))  # so each keeps its own widths in LaTeX
        if self.extra_txt:
            plain.add_extra_txt([escape(line) for line in self.extra_txt.split("\n")])
        return plain


class FrameSummary(summary2.Summary):
    """statsmodels copies notes, titles and cells into its output as they are; this escapes them."""

    def as_text(self) -> str:
        # statsmodels overshoots when it widens a table with an index, so widen the index instead.
        plain = self._escaped(str, escaping.one_line)
        widths = list(map(_text_width, self.tables, self.settings))
        plain.tables = [
            _with_wider_index(table, max(widths) - width) if settings["index"] else table
            for table, settings, width in zip(self.tables, self.settings, widths, strict=True)
        ]
        return plain.as_text()

    def as_html(self) -> str:
        return self._escaped(escaping.as_html, escaping.as_html).as_html()

    def as_latex(self, label: str = "") -> str:
        return self._escaped(escaping.as_latex, escaping.as_latex_cell).as_latex(label)

    def _escaped(
        self, escape: Callable[[str], str], in_cell: Callable[[str], str]
    ) -> summary2.Summary:
        def as_text(cell: Any) -> Any:
            return in_cell(cell) if isinstance(cell, str) else cell

        plain = summary2.Summary()
        plain.settings = self.settings
        plain.tables = [table.map(as_text).rename(index=as_text) for table in self.tables]
        plain.title = self.title and escape(self.title)
        plain.extra_txt = [escape(line) for line in self.extra_txt]
        return plain


class _StubCell(TextCell):
    """Only the names of the rows can hold a user's text."""

    def is_text(self) -> bool:
        return self.datatype == "stub"


def _text_width(table: pd.DataFrame, settings: dict[str, Any]) -> int:
    alone = summary2.Summary()
    alone.tables, alone.settings = [table], [settings]
    return max(map(len, alone.as_text().splitlines()))


def _with_wider_index(table: pd.DataFrame, extra: int) -> pd.DataFrame:
    labels = list(map(str, table.index))
    width = max(map(len, labels)) + extra
    return table.set_axis([label.ljust(width) for label in labels])


def classic_summary(report: Report, title: str | None) -> ClassicSummary:
    facts, estimates, dependence, notes = report
    facts = [(f"{name}:", value) for name, value in facts] + [("", "")] * (len(facts) % 2)
    left = facts[: len(facts) // 2]
    right = [("  " + name, value) for name, value in facts[len(left) :]]
    widths = [max(map(len, side)) for half in (left, right) for side in zip(*half, strict=True)]
    tables = [table for table in (estimates, dependence) if len(table)]
    needed = [11 * table.shape[1] + max(map(len, table.index)) for table in tables]
    width = max(_WIDTH, sum(widths) + 3, *needed)
    widths[1] += (width - 3 - sum(widths)) // 2
    widths[3] += width - 3 - sum(widths)
    top = _facts_table(left, widths, _read_title(title))
    top.extend_right(_facts_table(right, widths, ""))
    result = ClassicSummary()
    result.tables = [top, *(_number_table(table, width) for table in tables)]
    result.add_extra_txt([escaping.one_line(note) for note in notes])
    return result


def frame_summary(report: Report, title: str | None, float_format: str) -> FrameSummary:
    facts, estimates, dependence, notes = report
    estimates = estimates.rename(columns={"coef": "Coef.", "std err": "Std.Err."})
    result = FrameSummary()
    result.add_title(_read_title(title))
    result.add_dict({f"{name}:": value for name, value in facts})
    for table in filter(len, (estimates, dependence)):
        result.add_df(table, float_format=float_format)
    for note in notes:
        result.add_text(escaping.one_line(note))
    return result


def _read_title(title: Any) -> str:
    """It may have several lines, but no other control character."""
    return _TITLE if title is None else "\n".join(map(escaping.one_line, str(title).split("\n")))


def _facts_table(facts: list[tuple[str, str]], widths: list[int], title: str) -> TitledTable:
    layout = fmt_2cols | {"colwidths": widths, "data_fmts": ["%s"], "stub_fmt": "%s"}
    stubs = [name for name, _ in facts]
    return TitledTable(
        [[value] for _, value in facts], None, stubs, title, txt_fmt=layout, celltype=TextCell
    )


def _number_table(frame: pd.DataFrame, width: int) -> TitledTable:
    widths = [width - 11 * frame.shape[1]] + [10] * frame.shape[1]
    return TitledTable(
        [[_number(value) for value in row] for row in frame.to_numpy()],
        list(frame.columns),
        list(frame.index),
        txt_fmt=fmt_params | {"colwidths": widths, "data_fmts": ["%s"]},
        celltype=_StubCell,
    )


def _number(value: float) -> str:
    return f"{value:.4f}" if abs(value) < 1e5 or not math.isfinite(value) else f"{value:.3e}"


def short_summary(
    title: str, facts: dict[str, Any], table: pd.DataFrame, notes: list[str]
) -> FrameSummary:
    """The summary of an analysis that repeats a fit."""
    result = FrameSummary()
    result.add_title(title)
    result.add_dict({f"{name}:": str(value) for name, value in facts.items()})
    # statsmodels would print counts with decimals.
    if len(table):
        result.add_df(table.astype(dict.fromkeys(table.select_dtypes(int), str)))
    for note in notes:
        result.add_text(escaping.one_line(note))
    return result
