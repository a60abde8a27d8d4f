"""One warning class for each kind of trouble."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import NamedTuple


class MCDEWarning(UserWarning):
    """Base class of every warning that mcde gives."""


class AccuracyWarning(MCDEWarning):
    """A value could not be computed to the documented accuracy."""


class BoundaryWarning(MCDEWarning):
    """An estimate lies at a bound of its range, where Wald inference does not hold."""


class ContaminationWarning(MCDEWarning):
    """Outliers bias a fit, or are too many for reweighting."""


class ConvergenceWarning(MCDEWarning):
    """The solver could not confirm that it reached the global minimum."""


class CovarianceWarning(MCDEWarning):
    """Standard errors could not be computed."""


class DisagreementWarning(MCDEWarning):
    """The paper's estimator is far from the four-quadrant one."""


class DependentRowsWarning(MCDEWarning):
    """Rows depend on each other in a way that the result does not allow for."""


class DataWarning(MCDEWarning):
    """The table looks like a mistake: a row counter, a missing-value code, prices, repeats."""


class SelfCountingWarning(MCDEWarning):
    """Rows that count themselves move the estimate enough to spoil its interval."""


class SmallSampleWarning(MCDEWarning):
    """There are too few rows for large-sample inference on this model."""


class TiesWarning(MCDEWarning):
    """Ties are heavy enough to bias the estimator."""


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
