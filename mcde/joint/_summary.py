"""The summary of a joint distribution: each margin's parameters, and how well it fits."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcde.joint._model import Model
from mcde.joint._state import Quality, State
from mcde.joint._uncertainty import Spread, Uncertainty
from mcde.margins._margin import Margin
from mcde.margins._parametric import Parametric
from mcde.margins._tally import Tally

if TYPE_CHECKING:
    from statsmodels.iolib.summary2 import Summary

_POOR_FIT = 1.36  # Kolmogorov's 5% point, which a fitted margin passes far less often


def quality_of(margin: Margin, tally: Tally) -> Quality:
    up_to = tally.cumulative()
    under, at_most = (margin.split(tally.values, strict).below for strict in (True, False))
    # A continuous law may pass through a tie anywhere, since that may be rounding.
    distance = np.maximum(up_to - tally.weights / tally.total - at_most, under - up_to).max()
    if margin.is_discrete or tally.counts.max() == 1:
        distance = np.abs([at_most - up_to, under - np.append(0, up_to[:-1])]).max()
    aic = None
    if isinstance(margin, Parametric):
        aic = float(2 * margin.size - 2 * margin.log_likelihood(tally.values) @ tally.weights)
    return Quality(tally.total, max(float(distance), 0.0), aic)


def _misfit(name: str, margin: Margin, quality: Quality) -> str:
    if quality.distance * np.sqrt(quality.rows) <= _POOR_FIT:
        return ""
    return (
        f"The margin of {name!r}, {margin.label}, fits poorly: its distribution function is up to "
        f"{quality.distance:.3f} from the data's. Intervals do not allow for that. See "
        "plot_margins(), and try another family or 'pareto-tails'."
    )


def parameter_table(fitted: Model, uncertainty: Uncertainty, alpha: float) -> pd.DataFrame:
    labels, rows = [], []
    for j, margin in fitted.margins.items():
        if not (shown := margin.parameters()):
            continue

        def in_model(model: Model, j: int = j) -> list[float]:
            return list(model.margins[j].parameters().values())

        values = np.array(list(shown.values()))
        low, high = Spread(fitted, uncertainty, in_model, [j]).ends(values, alpha)
        labels += [(fitted.names[j], name) for name in shown]
        rows += list(np.column_stack([values, *np.where(low == high, np.nan, [low, high])]))
    index = pd.MultiIndex.from_tuples(labels, names=["column", "parameter"])
    return pd.DataFrame(np.reshape(rows, (-1, 3)), index, ["estimate", "ci_low", "ci_high"])


def summary(state: State, alpha: float) -> Summary:
    from mcde.reporting._summary import short_summary

    fitted, margins, uncertainty = state.model, state.margins, state.uncertainty
    overview = pd.DataFrame(
        {"margin": [each.label + " (fixed)" * (not each.size) for each in margins]}
    )
    notes = [*dict.fromkeys(text for _, (text, _) in uncertainty.doubts)]
    facts = {"Copula": copula_label(state), "Columns": str(len(margins))}
    if known := state.qualities:
        notes += filter(None, map(_misfit, fitted.names, margins, known))
        overview["KS distance"] = [f"{each.distance:.4f}" for each in known]
        overview["AIC"] = ["" if each.aic is None else f"{each.aic:.1f}" for each in known]
        facts["Rows"] = f"{known[0].rows:.0f}"
    if not (uncertainty.is_copula_estimated or any(each.size for each in margins)):
        notes.append("The copula and the margins are fixed, so answers have no sampling error.")
    overview.index = pd.Index(fitted.names)
    result = short_summary("Joint Distribution", facts, overview, notes)
    table = parameter_table(fitted, uncertainty, alpha)
    if len(table):
        table = table.map(lambda value: "" if np.isnan(value) else f"{value:.5g}")
        table.index = pd.Index([f"{column}: {name}" for column, name in table.index])
        result.add_df(
            table.set_axis(["estimate", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"], axis=1)
        )
    return result


def copula_label(state: State) -> str:
    text = re.sub(r"\d\.\d{5,}", lambda number: f"{float(number[0]):.4f}", repr(state.copula))
    text = " ".join(text.split())
    return text if len(text) <= 70 else type(state.copula).__name__
