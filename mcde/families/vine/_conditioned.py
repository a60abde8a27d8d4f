"""A vine under any condition, as a weighted walk through its columns.

A vine can be walked only in some orders. Columns that lie on the way to those of the condition are
drawn, a range weighs the path by its chance, and a value by its density.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from mcde._types import Floats
from mcde.families._importance import Proposal
from mcde.families._law import Conditioned, Estimate
from mcde.families._points import Points
from mcde.families._range_draws import IMPOSSIBLE, accepted_shares
from mcde.families._spans import Event
from mcde.families._walk import Window
from mcde.families.vine._cascade import Cascade, Wiring
from mcde.numerics._sobol import uniforms

_PILOT, _PATHS = 2**9, (2**12, 2**15)
_GOOD_ENOUGH = 5e-3  # a relative error
_SLOT_VALUES = 2**24


class VineWalk(Conditioned):
    def __init__(self, wiring: Wiring, event: Event) -> None:
        self._wiring, self._event = wiring, event
        self._route = wiring.route(sorted(range(wiring.dim), key=self._urgency))
        order = list(self._route)
        self._reach = order[: max((order.index(j) + 1 for j in event), default=0)]
        self._drawn = [j for j in order if not (j in event and event[j].is_value)]
        self._values = {j: span for j, span in event.items() if span.is_value}
        self._values_lead = set(order[: len(self._values)]) == set(self._values)
        # The draws on which the weight depends: all before the last column of the condition.
        self._count = sum(j not in self._values for j in self._reach[:-1])

    def _urgency(self, column: int) -> float:
        """Values, then the rarest ranges. It is coarse, so that a small change leaves the order."""
        if column not in self._event:
            return np.inf
        span = self._event[column]
        return -np.inf if span.is_value else np.floor(np.log(span.width) + 0.123)

    def probability(self) -> Estimate:
        value, error = self.mean_weight()
        if self._values_lead:
            return Estimate(min(value, 1.0), error)
        density, slack = VineWalk(self._wiring, self._values).mean_weight()
        if not density > 0:
            raise ValueError(IMPOSSIBLE)
        return Estimate(min(value / density, 1.0), (error + value / density * slack) / density)

    def draws(self, size: int, rng: np.random.Generator, quasi: bool) -> Floats:
        count = len(self._drawn)
        if self._count:
            shares = accepted_shares(
                self._log_weight, self._count, count, size, rng, quasi, self._values_lead
            )
        elif self._log_weight([])[0] == -np.inf:
            raise ValueError(IMPOSSIBLE)
        else:
            shares = [Points(row) for row in uniforms(count, size, rng, quasi)]
        found = np.empty((self._wiring.dim, size))
        for rows in blocks(self._wiring, size):
            part = [Points(share.u[rows], share.complement[rows]) for share in shares]
            cascade = self._through(list(self._route), part)[0]
            for column in self._route:
                found[column, rows] = cascade[column].u
        return found

    def mean_weight(self) -> Estimate:
        if not self._count:
            return Estimate(float(np.exp(self._log_weight([])[0])), 0.0)
        proposal = Proposal.fitted(self._log_weight, self._count, _PILOT)
        for paths in _PATHS:
            found = proposal.mean(self._log_weight, paths)
            if found.error <= _GOOD_ENOUGH * found.value:
                break
        return found

    def _log_weight(self, shares: Sequence[Points]) -> Floats:
        size = shares[0].u.size if shares else 1
        found = np.empty(size)
        for rows in blocks(self._wiring, size):
            part = [Points(share.u[rows], share.complement[rows]) for share in shares]
            found[rows] = self._through(self._reach, part)[1]
        return np.where(np.isnan(found), -np.inf, found)

    def _through(self, columns: list[int], shares: Sequence[Points]) -> tuple[Cascade, Floats]:
        cascade, log_weight, left = Cascade(self._wiring), np.zeros(1), iter(shares)
        for column in columns:
            steps, span = self._route[column], self._event.get(column)
            if span is not None and span.is_value:
                cascade[column] = span.start
                for place, _ in [] if self._values_lead else steps:
                    log_weight = log_weight + cascade.log_density(place)
                continue
            level = next(left, None)
            if span is not None:
                window = Window.under(partial(cascade.level, steps), span)
                log_weight = log_weight + np.log(window.mass)
                level = level and window.level(level)
            if level is not None:
                cascade.draw(column, steps, level)
        return cascade, log_weight


def blocks(wiring: Wiring, size: int) -> list[slice]:
    """Rows in parts whose slots fit in memory, and each of them in the cache."""
    length = int(np.clip(_SLOT_VALUES // (wiring.dim + 4 * len(wiring.dependent)), 256, 2**14))
    return [slice(start, start + length) for start in range(0, size, length)]
