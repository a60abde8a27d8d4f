"""What `mcde.fit` did and found, in plain words."""

from __future__ import annotations

from collections import Counter

import numpy as np

from mcde.estimation._account import Check, Standing
from mcde.estimation._fit import Fit
from mcde.screening._gross import REASONS
from mcde.selection.automatic._checks import together

_LEVEL = 0.05
_CLOSE = 2.0  # in log-likelihood
_MOST_NAMES = 4


def remarks_on(
    fit: Fit,
    standings: tuple[Standing, ...],
    checks: tuple[Check, ...],
    tied: tuple[bool, ...],
    is_serial: bool,
    screen: bool,
) -> tuple[str, ...]:
    remarks = [_model(fit, standings), _rows(fit, screen)]
    if any(tied):
        names = [
            repr(name) for name, each in zip(fit.problem.sample.names, tied, strict=True) if each
        ]
        remarks.append(f"Ties: equal values of {_listed(names)} stand for intervals of ranks.")
    if is_serial:
        remarks.append(
            "Order: neighbouring rows are alike, so the intervals allow for serial dependence "
            "(cov_type='HAC'). If the rows are only sorted, pass cov_type='rank'."
        )
    return *remarks, *filter(None, [_fit(fit, checks), _robustness(fit, checks)])


def _model(fit: Fit, standings: tuple[Standing, ...]) -> str:
    if not standings:
        return f"Model: {fit.problem.family_label}, as you asked."
    if len(standings) == 1:
        return f"Model: {standings[0].candidate}, the one candidate for this table and options."
    others = [f"{name} ({shortfall:.1f})" for name, shortfall in standings[1:]]
    close = " The data can hardly tell the first two apart." * (standings[1].shortfall < _CLOSE)
    return (
        f"Model: {standings[0].candidate}. It has the highest log-likelihood, less a penalty for "
        f"its parameters. Next, with how far they fall short: {', '.join(others)}.{close} The "
        "intervals take the model as given."
    )


def _rows(fit: Fit, screen: bool) -> str:
    sample = fit.problem.sample
    if not screen:
        return "Rows: all are used, as you asked."
    assert sample.gross is not None
    codes = np.where(sample.gross > 0, sample.gross, len(REASONS)).min(axis=0)
    counts = Counter(codes[codes < len(REASONS)].tolist())
    if not counts:
        return f"Rows: none of the {sample.size:,} looks like a gross error, so all are used."
    reasons = "; ".join(f"{REASONS[code]}, {count:,}" for code, count in counts.most_common())
    return (
        f"Rows: {counts.total():,} of {sample.size:,} set aside ({reasons}). outlier_reasons names "
        "them. If they are real, pass screen=False."
    )


def _fit(fit: Fit, checks: tuple[Check, ...]) -> str:
    pvalue, scope = together([each.p_fit for each in checks]), _scope(fit, checks)
    if pvalue > _LEVEL:
        return f"Fit: a test{scope} finds nothing against the model (p = {pvalue:.2g})."
    worst = min(checks, key=lambda each: each.p_fit)
    where = f", most clearly for {worst.pair}" * (len(checks) > 1)
    return (
        f"Fit: a test{scope} rejects the model (p = {pvalue:.2g}){where}. It is an approximation, "
        "so compare it with the data where your answer lies."
    )


def _robustness(fit: Fit, checks: tuple[Check, ...]) -> str:
    tested = [each for each in checks if not np.isnan(each.p_difference)]
    if not tested:
        return ""
    pvalue, worst = (
        together([each.p_difference for each in tested]),
        min(tested, key=lambda each: each.p_difference),
    )
    values = (
        f"Kendall's tau is {worst.tau_mcde:.3f} by the MCDE and {worst.tau_likelihood:.3f} by the "
        "likelihood"
    )
    if fit.problem.dim > 2:
        values = f"they differ most for {worst.pair}, where {values}"
    if pvalue > _LEVEL:
        return f"MCDE beside the likelihood: {values}. Chance explains that (p = {pvalue:.2g})."
    return (
        f"MCDE beside the likelihood: {values}. That is beyond chance (p = {pvalue:.2g}), so odd "
        "rows or a misfit move the estimate. If rows may be wrong, call reweight()."
    )


def _scope(fit: Fit, checks: tuple[Check, ...]) -> str:
    return f" of the {len(checks)} strongest linked pairs" * (fit.problem.dim > 2)


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1} more columns"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
