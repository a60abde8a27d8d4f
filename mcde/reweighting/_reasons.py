"""Why a reweighted fit flagged each row, in words."""

import numpy as np
from numpy.typing import NDArray

from mcde._types import Integers
from mcde.estimation._fit import Fit
from mcde.estimation._places import placed_among
from mcde.screening._gross import REASONS

_MOST_NAMES = 3
_EXPLAINED = 0.7  # of a row's distance, for one column to be blamed


def outlier_reasons(fit: Fit) -> NDArray[np.object_]:
    rows, sample = fit.verdicts, fit.problem.sample
    assert rows is not None
    reasons = np.full(sample.size, "", dtype=object)
    flagged = np.flatnonzero(rows.outliers)
    for row, column in zip(flagged, _contradicting_columns(fit, flagged), strict=True):
        reasons[row] = "unlikely under the copula"
        if column >= 0:
            reasons[row] += f": {sample.names[column]!r} contradicts the other columns"
    if rows.clustered is not None:
        reasons[rows.clustered] = "in a tight cluster in a corner"
    for row in np.flatnonzero(fit.problem.estimator.barred(sample)):
        assert sample.gross is not None
        reasons[row] = _of_values(sample.gross[:, row], sample.names)
    return reasons


def _of_values(cells: Integers, names: tuple[str, ...]) -> str:
    phrases = []
    for reason in np.unique(cells[cells > 0]):
        named = [repr(names[j]) for j in np.flatnonzero(cells == reason)]
        if len(named) > _MOST_NAMES:
            named[_MOST_NAMES - 1 :] = [f"and {len(named) - _MOST_NAMES + 1} more"]
        phrases.append(f"{REASONS[reason]}: {', '.join(named)}")
    return "; ".join(phrases)


def _contradicting_columns(fit: Fit, flagged: Integers) -> Integers:
    """By how far each normal score lies from what the others predict; -1 where none stands out.

    Of two columns either may be the wrong one.
    """
    assert fit.verdicts is not None
    if fit.problem.dim == 2 or not flagged.size:
        return np.full(flagged.size, -1)
    scores = placed_among(fit.problem.ranks, fit.verdicts.kept, False).points.quantiles(0.0)
    precision = np.linalg.pinv(np.cov(scores[:, ~fit.verdicts.outliers]), hermitian=True)
    pulls = precision @ scores[:, flagged]
    shares = pulls**2 / precision.diagonal()[:, None] / (pulls * scores[:, flagged]).sum(axis=0)
    second, first = np.sort(shares, axis=0)[-2:]
    # What is left without the culprit must be far less than what is left without any other.
    is_plain = (first > _EXPLAINED) & (1 - first < (1 - second) / 2)
    return np.where(is_plain, shares.argmax(axis=0), -1)
