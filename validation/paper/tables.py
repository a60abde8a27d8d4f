"""The simulation tables: each printed number beside ours, with a verdict."""

import numpy as np
import pandas as pd

from validation.paper.designs import HEADLINE, Design, Study
from validation.paper.errors import Measured, of_estimates, of_printed, rmse_ratio
from validation.paper.estimators import BETA, CHOSEN, LIKELIHOOD
from validation.paper.simulation import estimates_of

LARGEST_GAP = 3.0  # of over 100 comparisons, chance alone would put several beyond 2

Fits = dict[str, pd.DataFrame]  # by the label of the design


def comparison(study: Study, fits: Fits) -> pd.DataFrame:
    rows = [row for each in study.designs for row in _compared(study, each, fits[each.label])]
    table = pd.DataFrame(rows).fillna("")
    last = ["RMSE ratio", "gap", "verdict"]
    return table[[*table.columns.drop(last), *last]]


def verdict(gaps: dict[str, float]) -> str:
    apart = [name for name, gap in gaps.items() if not gap <= LARGEST_GAP]
    return f"differs: {', '.join(apart)}" if apart else "agrees"


def headline(study: Study, fits: Fits) -> pd.DataFrame:
    """Whether the RMSE of the beta-MCDE is under a third of the pseudo-likelihood's at d = 20."""
    column = HEADLINE[0].printed
    beta, likelihood = (
        of_printed(column.rows[name], study.theta, column.repetitions)["RMSE"]
        for name in (BETA, LIKELIHOOD)
    )
    ratio = beta.value / likelihood.value
    # The paper's correlation between the two is unknown, and is taken as 0.
    error = ratio * np.hypot(beta.error / beta.value, likelihood.error / likelihood.value)
    ratios = {"the paper's numbers": Measured(ratio, error)}
    for design in HEADLINE:
        estimates = estimates_of(fits[design.label])
        ratios[design.label] = rmse_ratio(estimates[BETA], estimates[LIKELIHOOD], study.theta)
    rows = [(label, _short(each), _under_a_third(each)) for label, each in ratios.items()]
    return pd.DataFrame(rows, columns=["design", "RMSE ratio", "under a third"])


def chosen_powers(fits: Fits) -> pd.DataFrame:
    shares = {
        label: each.loc[each["estimator"] == CHOSEN, "power"].value_counts(normalize=True)
        for label, each in fits.items()
    }
    table = pd.DataFrame(shares).sort_index().fillna(0).T.rename(columns="power {:g}".format)
    return table.rename_axis("design").reset_index()


def warning_counts(fits: Fits) -> str:
    every = pd.concat(fits.values())
    counts = every.explode("warnings").groupby(["warnings", "estimator"]).size()
    listed = [f"{kind} from {count} of {name}" for (kind, name), count in counts.items()]
    return f"Warnings in {len(every):,} fits, all kept: {'; '.join(listed) or 'none'}."


def _compared(study: Study, design: Design, fits: pd.DataFrame) -> list[dict[str, str]]:
    estimates, column = estimates_of(fits), design.printed
    rows: list[dict[str, str]] = []
    shown = list(of_printed(column.rows[LIKELIHOOD], study.theta, column.repetitions))
    for name, values in estimates.items():
        ours, paper = of_estimates(values, study.theta), {}
        row = {"design": "" if rows else design.label, "estimator": name}
        if name in column.rows:
            paper = of_printed(column.rows[name], study.theta, column.repetitions)
            gaps = {statistic: each.gap(ours[statistic]) for statistic, each in paper.items()}
            row |= {"gap": f"{max(gaps.values()):.1f}", "verdict": verdict(gaps)}
        for statistic in shown:
            row[f"{statistic}, paper"] = str(paper.get(statistic, ""))
            row[f"{statistic}, ours"] = str(ours[statistic])
        if name != LIKELIHOOD:
            row["RMSE ratio"] = _short(rmse_ratio(values, estimates[LIKELIHOOD], study.theta))
        rows.append(row)
    return rows


def _short(ratio: Measured) -> str:
    return f"{ratio.value:.3f} ± {ratio.error:.3f}"


def _under_a_third(ratio: Measured) -> str:
    if ratio.gap(Measured(1 / 3, 0.0)) <= LARGEST_GAP:
        return "too close to tell"
    return "yes" if ratio.value < 1 / 3 else "no"
