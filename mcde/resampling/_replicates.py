"""Refits of a problem to other samples, and the account of those that failed."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import ConvergenceWarning, Finding
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.estimation._sample import Sample

_TOLERATED_FAILURES = 0.01


class Replicate(NamedTuple):
    values: Floats
    at_bound: Booleans


class Tally(NamedTuple):
    """The replicates that succeeded, one a row, and why each of the others did not."""

    values: Floats
    at_bound: Booleans
    failures: list[str]

    @classmethod
    def of(cls, outcomes: list[Replicate | str]) -> Tally:
        failures = [each for each in outcomes if isinstance(each, str)]
        kept = [each for each in outcomes if not isinstance(each, str)]
        if len(kept) < 2:
            raise RuntimeError(_account(failures, len(outcomes)))
        values, at_bound = map(np.array, zip(*kept, strict=True))
        return cls(values, at_bound, failures)

    @property
    def attempts(self) -> int:
        return len(self.values) + len(self.failures)

    def findings(self) -> list[Finding]:
        if len(self.failures) <= _TOLERATED_FAILURES * self.attempts:
            return []
        message = (
            f"{_account(self.failures, self.attempts)} They are left out, which can distort the "
            "result. Use more rows or a simpler model."
        )
        return [Finding(message, ConvergenceWarning)]


def share_reaching(statistic: float, replicates: Floats) -> float:
    """The p-value, which counts the data among the replicates."""
    # Discrete data can repeat the statistic exactly, which rounding must not hide.
    return (int(np.sum(replicates >= statistic * (1 - 1e-9))) + 1) / (replicates.size + 1)


def refit(problem: Problem, sample: Sample) -> Fit | str:
    """The estimate from another sample, or the reason why there is none."""
    try:
        fit = Fit.of(problem.on(sample.checked()))
    except ValueError as error:
        return str(error)
    if not fit.solution.converged:
        return f"The solver did not confirm a minimum: {fit.solution.trouble}."
    return fit


def _account(failures: list[str], attempts: int) -> str:
    reason = Counter(failures).most_common(1)[0][0]
    return f'{len(failures)} of {attempts} replicates failed, most often with: "{reason}"'
