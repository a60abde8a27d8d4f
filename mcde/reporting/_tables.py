"""statsmodels' tables, which copy text into their output as it is, with that text escaped."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any

from statsmodels.iolib.table import Cell, SimpleTable

from mcde.reporting import _escaping as escaping

_CELLS: dict[str, Callable[[str], str]] = {
    "csv": escaping.as_csv_cell,
    "html": escaping.as_html,
    "latex": escaping.as_latex_cell,
}


class TitledTable(SimpleTable):
    """Its title stays text in every format."""

    def as_csv(self, **options: Any) -> str:
        title = self.title or ""
        if escaping.as_csv_cell(title) == title:
            return SimpleTable.as_csv(self._titled(title and escaping.as_csv(title)), **options)
        # statsmodels would centre it, and a quote after a space quotes nothing.
        return f"{escaping.as_csv(title)}\n{SimpleTable.as_csv(self._titled(''), **options)}"

    def as_html(self, **options: Any) -> str:
        return SimpleTable.as_html(self._titled(escaping.as_html(self.title or "")), **options)

    def as_latex_tabular(self, center: bool = True, **options: Any) -> str:
        table = self._titled(escaping.as_latex(self.title or ""))
        return SimpleTable.as_latex_tabular(table, center, **options)

    def _titled(self, title: str) -> TitledTable:
        table = copy.copy(self)
        table.title = title
        return table


class TextCell(Cell):
    def is_text(self) -> bool:
        return isinstance(self.data, str)

    def format(self, width: int, output_format: str = "txt", **options: Any) -> str:
        kind = "csv" if options.get("fmt") == "csv" else output_format
        cell = copy.copy(self)
        if self.is_text():
            cell.data = _CELLS.get(kind, escaping.one_line)(self.data)
        return Cell.format(cell, width, output_format, **options)
