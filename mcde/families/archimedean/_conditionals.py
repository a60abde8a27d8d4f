"""The distribution of each coordinate of an Archimedean copula, given those before it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from mcde._types import Floats, Integers
from mcde.families._chain import Chain
from mcde.families._points import ALMOST_ZERO, Points
from mcde.numerics._roots import LOGITS, rising_root
from mcde.numerics._vector_math import exp, expm1, log

_NEAR_ONE = 1e-4  # from here on, 1 - psi may have lost digits


class Generator(NamedTuple):
    """A member's kernels, as `Archimedean` describes them."""

    log_phi: Callable[[Points], Floats]
    log_psi: Callable[[Floats], Floats]
    log_conditional: Callable[[Floats, Floats, int], Floats]


@dataclass
class ArchimedeanLink(Chain):
    """The known coordinates matter only through their number and the sum t of their phi."""

    generator: Generator
    log_t: Floats
    order: int

    def cdf(self, at: Points) -> Points:
        log_t, log_s = np.broadcast_arrays(self.log_t, self.generator.log_phi(at))
        log_p = self.generator.log_conditional(log_t.copy(), log_s.copy(), self.order)
        return Points(exp(log_p), -expm1(log_p))

    def quantile(self, level: Points) -> Points:
        return self.step(level)[0]

    def given(self, at: Points) -> Chain:
        return self._following(self.generator.log_phi(at))

    def step(self, level: Points) -> tuple[Points, Chain]:
        log_t, target = np.broadcast_arrays(self.log_t, level.log_neg_log_u)

        def excess(log_s: Floats, rows: Integers) -> Floats:
            log_p = self.generator.log_conditional(log_t[rows], log_s, self.order)
            return log(-log_p) - target[rows]

        log_s = rising_root(excess, log_t + target - np.log(self.order))
        return self._point(log_s), self._following(log_s)

    def _following(self, log_s: Floats) -> Chain:
        return ArchimedeanLink(self.generator, np.logaddexp(self.log_t, log_s), self.order + 1)

    def _point(self, log_s: Floats) -> Points:
        log_u = self.generator.log_psi(log_s)
        complement = -expm1(log_u)
        if (near := np.flatnonzero(complement < _NEAR_ONE)).size:

            def excess(logit: Floats, rows: Integers) -> Floats:
                inside = logit.clip(*LOGITS)
                log_phi = self.generator.log_phi(Points(expit(-inside), expit(inside)))
                return log_phi - log_s[near[rows]] + logit - inside

            start = log(np.maximum(complement[near], 1e-17))
            complement[near] = expit(rising_root(excess, start))
            log_u[near] = -complement[near] * (
                1 + complement[near] * (1 / 2 + complement[near] / 3)
            )
        return Points(np.maximum(exp(log_u), ALMOST_ZERO), complement)
