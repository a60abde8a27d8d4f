"""Statistics of simulated estimates, ours and the paper's, with their Monte Carlo errors."""

from typing import NamedTuple

import numpy as np

from mcde._types import Floats


class Measured(NamedTuple):
    value: float
    error: float

    def __str__(self) -> str:
        return f"{self.value:.4f} ± {self.error:.4f}"

    def gap(self, other: "Measured") -> float:
        """The distance from an independent measurement, in standard errors of the difference."""
        return abs(self.value - other.value) / float(np.hypot(self.error, other.error))


def of_estimates(estimates: Floats, truth: float) -> dict[str, Measured]:
    return {
        "mean": _mean(estimates),
        "RMSE": _root_mean_square(estimates - truth),
        "sd": _root_mean_square(estimates - estimates.mean()),
    }


def of_printed(row: tuple[float, ...], truth: float, repetitions: int) -> dict[str, Measured]:
    """The errors that the printed mean and RMSE imply, if the estimates are normal."""
    mean, rmse, *sd = row
    bias = mean - truth
    variance = rmse**2 - bias**2
    found = {
        "mean": (mean, variance),
        "RMSE": (rmse, variance * (variance / 2 + bias**2) / rmse**2),
    } | ({"sd": (sd[0], variance / 2)} if sd else {})
    return {name: Measured(x, (each / repetitions) ** 0.5) for name, (x, each) in found.items()}


def rmse_ratio(estimates: Floats, reference: Floats, truth: float) -> Measured:
    """The two estimators saw the same samples, and the error allows for that."""
    squares = (np.array([estimates, reference]) - truth) ** 2
    means = squares.mean(axis=1)
    ratio = float(np.sqrt(means[0] / means[1]))
    return Measured(ratio, ratio * _mean(squares[0] / means[0] - squares[1] / means[1]).error / 2)


def _mean(values: Floats) -> Measured:
    return Measured(float(values.mean()), float(values.std(ddof=1) / np.sqrt(values.size)))


def _root_mean_square(values: Floats) -> Measured:
    square, error = _mean(values**2)
    return Measured(square**0.5, error / (2 * square**0.5))
