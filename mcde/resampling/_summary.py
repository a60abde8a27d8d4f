"""The summary of an analysis that repeats a fit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from statsmodels.iolib.summary2 import Summary


def short_summary(
    title: str, facts: dict[str, Any], table: pd.DataFrame, notes: list[str]
) -> Summary:
    from mcde.results._summary import FrameSummary

    summary = FrameSummary()
    summary.add_title(title)
    summary.add_dict({f"{name}:": str(value) for name, value in facts.items()})
    # statsmodels would print counts with decimals.
    summary.add_df(table.astype(dict.fromkeys(table.select_dtypes(int), str)))
    for note in notes:
        summary.add_text(note)
    return summary
