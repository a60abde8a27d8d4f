"""Refits of a model to other ranks, and the account of those that failed."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mcde._types import Booleans, Floats
from mcde._warnings import ConvergenceWarning
from mcde.empirical._ranks import Ranks
from mcde.estimation._diagnosis import Finding
from mcde.estimation._solver import Solution

if TYPE_CHECKING:
    from mcde.estimation._model import CopulaModel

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


class Replicated:
    """What every analysis by replicates says of their number."""

    _tally: Tally

    @property
    def n_boot(self) -> int:
        """The number of replicates, failed ones included."""
        return self._tally.attempts

    @property
    def n_failed(self) -> int:
        """The number of replicates that gave no estimate and are left out."""
        return len(self._tally.failures)


def refit(model: CopulaModel, ranks: Ranks) -> tuple[CopulaModel, Solution] | str:
    """The same model of other ranks and its estimate, or the reason why there is none."""
    try:
        other = model._on(model._sample._replace(ranks=ranks).checked())
        solution = other._solve()
    except ValueError as error:
        return str(error)
    if not solution.converged:
        return f"The solver did not confirm a minimum: {solution.trouble}."
    return other, solution


def _account(failures: list[str], attempts: int) -> str:
    reason = Counter(failures).most_common(1)[0][0]
    return f'{len(failures)} of {attempts} replicates failed, most often with: "{reason}"'
