"""The distribution of each coordinate of a Gaussian or t copula, given those before it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde.families._chain import Chain
from mcde.families._points import Points
from mcde.numerics._student import student_cdf


@dataclass
class EllipticalLink(Chain):
    """The scores are ``factor`` times a spherical vector, of which ``white`` is known so far."""

    factor: Floats
    inverse_df: float
    white: tuple[Floats, ...] = ()
    squares: Any = 0.0

    def cdf(self, at: Points) -> Points:
        return _tails(self._whitened(at) / self._spread, self._next_inverse_df)

    def quantile(self, level: Points) -> Points:
        return self.step(level)[0]

    def given(self, at: Points) -> Chain:
        return self._following(self._whitened(at))

    def step(self, level: Points) -> tuple[Points, Chain]:
        white, place = self._spread * level.quantiles(self._next_inverse_df), len(self.white)
        score = self._centre + self.factor[place, place] * white
        return _tails(score, self.inverse_df), self._following(white)

    def _following(self, white: Floats) -> Chain:
        squares = self.squares + white**2
        return EllipticalLink(self.factor, self.inverse_df, (*self.white, white), squares)

    def _whitened(self, at: Points) -> Floats:
        place = len(self.white)
        return (at.quantiles(self.inverse_df) - self._centre) / self.factor[place, place]

    @cached_property
    def _centre(self) -> Any:
        loadings = self.factor[len(self.white)]
        return sum(loading * white for loading, white in zip(loadings, self.white, strict=False))

    @property
    def _next_inverse_df(self) -> float:
        return self.inverse_df / (1 + len(self.white) * self.inverse_df)

    @property
    def _spread(self) -> Any:
        inverse_df = self.inverse_df
        return np.sqrt((1 + inverse_df * self.squares) / (1 + len(self.white) * inverse_df))


def _tails(x: Floats, inverse_df: float) -> Points:
    tail = student_cdf(-np.abs(x), inverse_df)
    return Points(np.where(x < 0, tail, 1 - tail), np.where(x < 0, 1 - tail, tail))
