"""Verdicts on the cells, and the tables that sum them up."""

import numpy as np
import pandas as pd
from scipy.stats import binom

from validation.calibration.cells import DIVERGENCES, Cell
from validation.reporting import markdown

LEAST, MOST = 0.92, 0.98
_CHANCE = 0.025


def judged(table: pd.DataFrame) -> pd.DataFrame:
    covering, intervals = table["covering"], table["intervals"]
    coverage = covering / intervals
    is_low = binom.cdf(covering, intervals, LEAST) < _CHANCE
    is_high = binom.sf(covering - 1, intervals, MOST) < _CHANCE
    misses_are_told = table["silent_misses"] <= (1 - LEAST) * table["samples"]
    verdicts = {
        "in range": coverage.between(LEAST, MOST),
        "warns": np.where(
            coverage < LEAST, misses_are_told, table["warned"] > table["samples"] / 2
        ),
        "too low": is_low,
        "too high": is_high,
    }
    return table.assign(
        coverage=coverage,
        coverage_error=np.sqrt(coverage * (1 - coverage) / intervals),
        verdict=np.select(list(verdicts.values()), list(verdicts), "within chance"),
    )


def doubtful(table: pd.DataFrame) -> set[Cell]:
    """The cells whose coverage is out of range with no warning, by chance or not."""
    rows = table.query("verdict not in ('in range', 'warns')")[list(Cell._fields)]
    return set(map(Cell._make, rows.itertuples(index=False)))


def report(table: pd.DataFrame) -> str:
    is_df = table["parameter"] == "1/df"
    main = table[~is_df]
    shown = [*Cell._fields, "parameter", "samples", "coverage", "coverage_error", "warned"]
    sections = {
        "Coverage by estimator": pooled(main, ["method", "margins", "d"], "n"),
        "Coverage by family, n 500, d 2, continuous margins": pooled(
            main.query("n == 500 and d == 2 and margins == 'continuous'"), ["family"], "method"
        ),
        "Coverage of df": pooled(
            table[is_df].replace(dict.fromkeys(DIVERGENCES, "MCDE")),
            ["method", "margins", "d"],
            "n",
        ),
        "Verdicts": pd.crosstab(table["verdict"], table["parameter"]).reset_index(),
        "Cells outside the range": table.query("verdict in ('too low', 'too high')")[shown],
    }
    return "\n\n".join(f"## {title}\n\n{markdown(part, '.3f')}" for title, part in sections.items())


def pooled(table: pd.DataFrame, rows: list[str], columns: str) -> pd.DataFrame:
    """Coverage over all the samples of the cells, its error, and the share of fits that warn."""
    counts = ["covering", "intervals", "warned", "samples"]
    sums = table.groupby([*rows, columns], sort=False)[counts].sum()
    covering, intervals, warned, samples = (sums[name] for name in counts)
    share = covering / intervals
    errors = np.sqrt(share * (1 - share) / intervals)
    texts = [
        f"{value:.3f} ({error:.3f})" + f", {rate:.0%} warn" * (rate >= 0.05)
        for value, error, rate in zip(share, errors, warned / samples, strict=True)
    ]
    return pd.Series(texts, sums.index, dtype=object).unstack(columns).reset_index()
