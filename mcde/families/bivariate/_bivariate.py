"""A family of two columns, from its CDF, its density and its conditional distribution."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np

from mcde._arguments import dimension, real_number
from mcde._types import Booleans, Floats
from mcde.families._blocks import in_blocks
from mcde.families._concordance import spearman_by_quadrature, tau_by_quadrature
from mcde.families._family import Family
from mcde.families._flipped_cdf import flipped_log_cdf
from mcde.families._law import NOTHING, Evaluation, Upper, tail_of_log, tail_of_logit, with_first
from mcde.families._parameters import Interval, Parameters
from mcde.families._points import Points
from mcde.families.bivariate._programs import Coordinate, Formula, evaluation, inversion
from mcde.numerics._newton import newton_roots

_CENTRE = Points(np.full((2, 1), 0.5))


class Bivariate(Family):
    """A family writes its three formulas with the functions of `mcde.numerics._formulas`.

    Their derivatives, rotations, sampling, the Rosenblatt transform and the measures of
    concordance follow from those. Each formula must hold at the ends of every search.
    """

    most_columns = dim = 2
    works_in_blocks = True

    kinds: ClassVar[tuple[Parameters, ...]]  # one for each parameter

    def __init__(self, params: Floats) -> None:
        self._params = np.array(params, dtype=float)

    @staticmethod
    @abstractmethod
    def _log_cdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any: ...

    @staticmethod
    @abstractmethod
    def _log_pdf(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any: ...

    @staticmethod
    @abstractmethod
    def _log_conditional(u: Coordinate, v: Coordinate, params: Sequence[Any]) -> Any:
        """log P(V <= v | U = u). That of U given V is the same for the `_transposed` member.

        It must keep its relative accuracy near 0, where a rotation takes the other tail from it.
        """

    @staticmethod
    def textbook_cdf(mp: Any, u: Any, v: Any, params: Sequence[Any]) -> Any:
        """The CDF as it is usually printed, in mpmath: the referee of the three formulas."""
        return None

    def precise_cdf(self, mp: Any, u: list[Any]) -> Any:
        if max(u) == 1:
            return min(u)
        # Textbook forms divide by a parameter that may be 0.
        params = [mp.mpf(value or 1e-70) for value in self._params.tolist()]
        return self.textbook_cdf(mp, u[0], u[1], params)

    def _transposed(self) -> Bivariate:
        """The copula of (V, U), which a family without symmetric pairs must give."""
        assert self.has_symmetric_pairs
        return self

    @classmethod
    def _nearest_independence(cls, dim: int, structure: str) -> Bivariate:
        return cls(np.array([_weakest(kind) for kind in cls.kinds]))

    @classmethod
    def member(
        cls, params: Sequence[Any] | Floats, dim: Any = 2, structure: str | None = None
    ) -> Bivariate:
        cls.template(dimension(dim))
        for kind, value in zip(cls.kinds, params, strict=True):
            name, limits = kind.names[0], Interval(*kind.limits, has_high=True)
            limits.check(name, real_number(name, value), f"the {cls.label} copula")
        return cls(np.array(params))

    def with_params(self, params: Floats) -> Bivariate:
        return type(self)(params)

    def with_tau(self, tau: float, held: Mapping[str, float] | None = None) -> Bivariate:
        """The parameters that are not ``held`` move together, as the solver measures distance."""
        from scipy.optimize import brentq

        held = held or {}
        start = self.member([held.get(kind.names[0], _weakest(kind)) for kind in self.kinds])
        side = int(tau > start.kendall_tau())

        def along(share: float) -> Bivariate:
            params = start.params
            for place, kind in enumerate(self.kinds):
                if share and kind.names[0] not in held:
                    end = kind.search[side]
                    first, last = kind.scale.coordinate(np.array([params[place], end]))
                    moved = kind.scale.value(first + share * (last - first))
                    params[place] = end if share == 1 else moved
            return self.with_params(params)

        # Tau can dip before it rises, as BB7's does beside a large delta.
        taus, shares = [start.kendall_tau()], np.linspace(0, 1, 21 if held else 2)
        for before, share in pairwise(shares):
            taus.append(along(share).kendall_tau())
            if (taus[-2] - tau) * (taus[-1] - tau) <= 0:
                found = brentq(lambda at: along(at).kendall_tau() - tau, before, share, xtol=1e-300)
                return along(found)
        values = "".join(f", with {name}={value:g}" for name, value in held.items())
        limit = f"most {max(taus):g}" if side else f"least {min(taus):g}"
        raise ValueError(
            f"tau must be at {limit} for the {self.label} copula{values}; got {tau:g}."
        )

    def margin(self, columns: list[int]) -> Bivariate:
        return self._transposed() if columns[0] else self

    @property
    def params(self) -> Floats:
        return self._params.copy()

    def parameters(self) -> tuple[Parameters, ...]:
        return self.kinds

    def kendall_tau(self) -> float:
        return 0.0 if self.is_independent else tau_by_quadrature(self)

    def spearman_rho(self) -> float:
        return 0.0 if self.is_independent else spearman_by_quadrature(self)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        kernel = partial(self._evaluated, self._log_cdf)
        return in_blocks(kernel, len(self.kinds), points, gradient, slopes)

    def log_pdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        kernel = partial(self._evaluated, self._log_pdf)
        return in_blocks(kernel, len(self.kinds), points, gradient, slopes)

    def flipped_log_cdf(self, flip: Booleans, points: Points, gradient: bool) -> Evaluation:
        def precise_cdf(mp: Any, params: list[Any], point: list[Any]) -> Any:
            if max(point) == 1:
                return min(point)
            u, v = (Coordinate(x, 1 - x, mp.log(x), mp.log1p(-x)) for x in point)
            return mp.exp(self._log_cdf(u, v, params))

        return flipped_log_cdf(self, precise_cdf, flip, points, gradient)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.inverse_rosenblatt(Points(np.maximum(rng.random((2, size)), 1e-17)))

    def rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        logs = self._evaluated(self._log_conditional, points).value
        return with_first(points, tail_of_log(np.array([logs, logs]), upper), upper)

    def inverse_rosenblatt(self, points: Points, upper: Upper = False) -> Floats:
        logits = in_blocks(self._quantile_logits, 0, points, False, False).value
        return with_first(points, tail_of_logit(np.array([logits, logits]), upper), upper)

    def _quantile_logits(self, points: Points, *_: bool) -> Evaluation:
        """The search starts as if the logits were normal, with the same mass in each quadrant."""
        rho = math.sin(math.pi * (2 * math.exp(self.log_cdf(_CENTRE).value[0]) - 0.5))
        known, level = points.log_u - points.log_complement
        start = rho * known + math.sqrt(1 - rho**2) * level
        u = points.u[0], points.complement[0], points.log_u[0], points.log_complement[0]
        excess = partial(inversion(self._log_conditional, len(self.kinds)), params=self._params)
        return Evaluation(newton_roots(excess, np.array([start, level, *u])))

    def _evaluated(
        self, formula: Formula, points: Points, gradient: bool = False, slopes: bool = False
    ) -> Evaluation:
        program = evaluation(formula, len(self.kinds), gradient, slopes)
        lines = program(np.concatenate((points.u, points.complement)), self._params)
        by_params = lines[1 : 1 + len(self.kinds)] if gradient else NOTHING
        if gradient and self.moot:  # or a search would follow their rounding errors
            by_params[list(self.moot)] = 0.0
        return Evaluation(lines[0], by_params, lines[-2:] if slopes else NOTHING)


def _weakest(kind: Parameters) -> float:
    return kind.search[0] if np.isnan(kind.null) else kind.null
