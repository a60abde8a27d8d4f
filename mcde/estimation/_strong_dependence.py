"""Dependence so strong that the ranks of the sample are too coarse for it.

The two ranks of a row differ by about n (1 - tau) places, and by far fewer in the tails. Rounding
to whole places biases log(1 - tau) by about the inverse of that, while its error falls only as
1 / sqrt(n). The pseudo-likelihood then understates the dependence, and the paper's MCDE
overstates it.
"""

import math

import numpy as np

from mcde._warnings import Finding, SmallSampleWarning
from mcde.estimation._fit import Fit

# Both from validation.calibration.strong.
_GAP = 1 / 3
_SHARED = 1.5  # pairs that share a parameter shrink its error, but not its bias

_MISFIT = 1.5  # where the ranks are this much further apart, the estimate is high for another cause


def strong_dependence(fit: Fit, heavy_ties: float) -> list[Finding]:
    problem, family = fit.problem, fit.plain
    gap = _GAP * (_SHARED if problem.dim > 2 and not family.has_parameter_per_pair else 1.0)
    estimated = fit.estimated & ~fit.space.is_shape
    if not estimated.any() or problem.sample.margins == "uniform":
        return []
    tau, columns = family.kendall_tau(), [0, 1]
    between = ""
    if np.ndim(tau):
        first, second = np.triu_indices(problem.dim, 1)
        taus = tau[first, second] * estimated[family.bivariate_margins().sources[:, 0]]
        pair = np.abs(taus).argmax()
        tau, columns = taus[pair], [first[pair], second[pair]]
        between = " between " + " and ".join(repr(problem.sample.names[j]) for j in columns)
    least = gap * math.log(problem.effective_rows) / math.sqrt(problem.effective_rows)
    if not 1 - abs(tau) < least or 1 - abs(_sample_tau(fit, columns)) > _MISFIT * least:
        return []
    message = (
        f"The dependence{between}, with a Kendall's tau of {tau:.3f}, is too strong for "
        f"the ranks of {problem.rows_label}: the estimate is biased and its interval can miss. Use "
        f"at least {_least_rows(abs(tau), gap):,} rows."
    )
    if (tau > 0 or family.absorbs_rotation) and problem.ranks.tie_probability().max() <= heavy_ties:
        # Under negative dependence the paper's form errs to the same side as the likelihood.
        negate = "negate one of the two columns, " if tau < 0 else ""
        message += (
            f" Or {negate}fit both the default MCDE and PseudoMLE, which err to either side, and "
            "span both intervals."
        )
    return [Finding(message, SmallSampleWarning)]


def _sample_tau(fit: Fit, columns: list[int]) -> float:
    from scipy.stats import kendalltau

    return float(kendalltau(*fit.kept_ranks.high[columns]).statistic)


def _least_rows(tau: float, gap: float) -> int:
    """Rounded up to two digits."""
    rows = 10.0
    for _ in range(20):
        rows = max(rows, (gap * math.log(rows) / max(1 - tau, 1e-6)) ** 2)
    step = 10 ** (int(math.log10(rows)) - 1)
    return math.ceil(rows / step) * step
