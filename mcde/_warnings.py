"""One warning class for each kind of trouble."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import NamedTuple


class MCDEWarning(UserWarning):
    """Base class of every warning that mcde gives.

    Each names a remedy. Those of a fit are repeated in its summary, even if they are silenced.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("ignore", mcde.MCDEWarning)
    >>> results = mcde.PseudoMLE(mcde.Gumbel(2.0).rvs(20, rng=0), "gumbel").fit()
    >>> "Warning" in str(results.summary())
    True
    """


class AccuracyWarning(MCDEWarning):
    """A value could not be computed to the documented accuracy.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.AccuracyWarning)
    >>> mcde.divergence(mcde.Clayton(2.0), mcde.Clayton(0.0), "itakura-saito")
    Traceback (most recent call last):
    mcde._warnings.AccuracyWarning: The divergence (itakura-saito) is infinite: its ...
    """


class BoundaryWarning(MCDEWarning):
    """An estimate lies at a bound of its range, where Wald inference does not hold.

    The bound may be independence, perfect dependence, a singular correlation matrix, or a ``df``
    so large that the Gaussian copula fits as well.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.BoundaryWarning)
    >>> mcde.PseudoMLE(mcde.Frank(-5.0).rvs(200, rng=0), "gumbel").fit()
    Traceback (most recent call last):
    mcde._warnings.BoundaryWarning: theta is at its bound, 1, ...
    """


class ContaminationWarning(MCDEWarning):
    """Outliers bias a fit, or are too many for reweighting.

    It is also given where the family, and not the rows, may be at fault.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.ContaminationWarning)
    >>> data = mcde.Clayton(4.0).rvs(500, rng=0)
    >>> data[:10] = data[:10] / [100, -100] + [0, 1]  # ten bad rows in a corner
    >>> mcde.select_family(data, ["clayton"], estimator="likelihood", rng=0)
    Traceback (most recent call last):
    mcde._warnings.ContaminationWarning: The choice of the family set ...
    """


class ConvergenceWarning(MCDEWarning):
    """The solver could not confirm that it reached the global minimum.

    It is also given where the refits of a bootstrap or a cross-validation fail.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.ConvergenceWarning)
    >>> mcde.PseudoMLE(mcde.StudentT(0.5, 4).rvs(200, rng=0), "t").fit(maxiter=1)
    Traceback (most recent call last):
    mcde._warnings.ConvergenceWarning: The solver did not confirm a ...
    """


class CovarianceWarning(MCDEWarning):
    """Standard errors could not be computed.

    The data do not identify a parameter, or the loss does not curve upwards at the estimate.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.CovarianceWarning)
    >>> counts = [[0, 0]] * 900 + [[0, 1]] * 40 + [[1, 0]] * 40 + [[1, 1]] * 20
    >>> mcde.PseudoMLE(counts, "t", ties="interval").fit().bse
    Traceback (most recent call last):
    mcde._warnings.CovarianceWarning: rho and df are not identified: ...
    """


class DisagreementWarning(MCDEWarning):
    """The paper's estimator is far from the four-quadrant one.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.DisagreementWarning)
    >>> from statsmodels.datasets import engel
    >>> mcde.MCDE(engel.load_pandas().data, "gumbel").fit()
    Traceback (most recent call last):
    mcde._warnings.DisagreementWarning: The estimators disagree: theta is 5.504 ...
    """


class DependentRowsWarning(MCDEWarning):
    """Rows depend on each other in a way that the result does not allow for.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.DependentRowsWarning)
    >>> from scipy.signal import lfilter
    >>> series = lfilter([1], [1, -0.8], mcde.Gumbel(2.0).rvs(1000, rng=0) - 0.5, axis=0)
    >>> mcde.PseudoMLE(series, "gaussian").fit()
    Traceback (most recent call last):
    mcde._warnings.DependentRowsWarning: Neighbouring rows are alike, and allowing ...
    """


class DataWarning(MCDEWarning):
    """The table looks like a mistake: a row counter, a missing-value code, prices, repeats.

    It is also given for a column that is not uniform, under ``margins="uniform"``.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.DataWarning)
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> data[::10, 0] = -999
    >>> mcde.MCDE(data, "gumbel").fit()
    Traceback (most recent call last):
    mcde._warnings.DataWarning: Column 'x1' holds -999 in 50 ...
    """


class SelfCountingWarning(MCDEWarning):
    """Rows that count themselves move the estimate enough to spoil its interval.

    ``leave_one_out=True`` would move it by over one standard error, or by half of one with more
    than two columns. Or that estimate is undefined, and many rows count only themselves.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.SelfCountingWarning)
    >>> mcde.MCDE(mcde.Frank(2.0, dim=10).rvs(300, rng=0), "frank").fit()
    Traceback (most recent call last):
    mcde._warnings.SelfCountingWarning: Rows that count themselves in the ...
    """


class SmallSampleWarning(MCDEWarning):
    """There are too few rows for large-sample inference on this model.

    It is also given for too few blocks, clusters or replicates, for dependence that is too strong
    for the number of rows, for a loss that a few rows dominate, and for a ``df`` that the MCDE
    barely determines.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.SmallSampleWarning)
    >>> mcde.PseudoMLE(mcde.Gumbel(2.0).rvs(20, rng=0), "gumbel").fit()
    Traceback (most recent call last):
    mcde._warnings.SmallSampleWarning: With 20 rows the estimate is ...
    """


class TiesWarning(MCDEWarning):
    """Ties are heavy enough to bias the estimator.

    Examples
    --------
    >>> import warnings
    >>> import mcde
    >>> warnings.simplefilter("error", mcde.TiesWarning)
    >>> mcde.PseudoMLE(mcde.Gumbel(2.0).rvs(500, rng=0).round(1), "gumbel").fit()
    Traceback (most recent call last):
    mcde._warnings.TiesWarning: Column 'x2' has heavy ties: 9% ...
    """


class Finding(NamedTuple):
    """A reason to doubt a result: a warning when it is found, and a note in every summary."""

    message: str
    category: type[MCDEWarning]


def announce(findings: Iterable[Finding]) -> None:
    for message, category in findings:
        warn(message, category)


def warn(message: str, category: type[Warning], package: str = "mcde") -> None:
    """Warn from the caller's own line, however deep in ``package`` the trouble arose."""
    inside = ("mcde", package, "functools")
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in inside:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
