"""The psi divergence of a user's function: c psi(C / c)."""

import numpy as np
from scipy.special import exprel

from mcde._types import Floats
from mcde.divergences._calculus import Function, check_convex, derivatives, evaluate, on_arrays
from mcde.divergences._divergence import Scoring
from mcde.divergences._user import UserDivergence, UserLoss

_FAR = 120.0  # in log t
_STEP = 5e-4  # in log t, which balances rounding against the error of fourth-order differences


class PsiDivergence(UserDivergence):
    """The divergence with integrand C0 psi(C1 / C0), to pass as ``divergence``.

    Parameters
    ----------
    psi : callable
        A convex function of t > 0 that works on NumPy arrays, with a positive second derivative
        at 1. Its tangent at 1 is subtracted, so it need not have psi(1) = psi'(1) = 0.

    Examples
    --------
    >>> import mcde
    >>> triangular = mcde.PsiDivergence(lambda t: (t - 1) ** 2 / (t + 1))
    >>> mcde.MCDE(mcde.Clayton(2.0).rvs(500, rng=0), "clayton", triangular).fit().converged
    True
    """

    def __init__(self, psi: Function) -> None:
        on_arrays("psi", psi)
        with np.errstate(all="ignore"):
            _check_shape(psi)
            self._loss = _Psi(self, psi)


class _Psi(UserLoss):
    name = "psi"

    def __init__(self, owner: UserDivergence, psi: Function) -> None:
        super().__init__(owner, psi)
        one = np.ones(1)
        slope, curvature, is_accurate = derivatives(psi, one)
        if not (is_accurate & (curvature > 0)).all():
            raise ValueError(
                "psi must be strictly convex and smooth at 1, as (t - 1)**2 is and neither "
                "abs(t - 1) nor (t - 1)**4 is: the standard errors need a positive psi''(1)."
            )
        self._level, self._slope, self._curvature = evaluate(psi, one)[0], slope[0], curvature[0]
        self._below, self._above = _FarSide(self._per_first), _FarSide(self._per_second)

    @property
    def admits_zero(self) -> bool:
        return self._above.has_limit

    @property
    def is_ruled_by_lowest_rows(self) -> bool:
        return False  # the weight depends on c / C alone

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        return np.maximum(self._terms(log_first, log_second), 0.0)

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        return self._terms(np.log(empirical), log_model)

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        weight = self._curvature * np.exp(log_model)
        return Scoring(self.loss(log_model, empirical), self._by_log(log_model, empirical), weight)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        # A term is homogeneous in C and c, so its derivatives by their logs add up to itself.
        terms = self.contributions(log_model, empirical)
        return (terms - self._by_log(log_model, empirical)) / empirical

    def _terms(self, log_first: Floats, log_second: Floats) -> Floats:
        y = np.where(log_first == log_second, 0.0, log_second - log_first)
        terms = np.exp(log_first) * self._psi(y.clip(-_FAR, _FAR))
        for far, side, log_base in (
            (y < -_FAR, self._below, log_first),
            (y > _FAR, self._above, log_second),
        ):
            if far.any():
                terms[far] = side.times(log_base[far], np.abs(y[far]))
        return terms

    def _psi(self, log_ratio: Floats) -> Floats:
        """psi less its tangent at 1."""
        tangent = self._level + self._slope * np.expm1(log_ratio)
        return evaluate(self.function, np.exp(log_ratio)) - tangent

    def _per_first(self, y: Floats) -> Floats:
        """A term over C0, where C1 is smaller by the factor exp(y)."""
        return self._psi(-y)

    def _per_second(self, y: Floats) -> Floats:
        """A term over C1, where C0 is smaller by the factor exp(y)."""
        return self._psi(y) / np.exp(y)

    def _by_log(self, log_model: Floats, empirical: Floats) -> Floats:
        """The derivative of each term by log C."""
        log_first = np.log(empirical)
        near, far = (
            self._terms(log_first, log_model + h) - self._terms(log_first, log_model - h)
            for h in (_STEP, 2 * _STEP)
        )
        return (8 * near - far) / (12 * _STEP)


class _FarSide:
    """A function of y = |log t| beyond `_FAR`, continued as a + b t^p or a + b log t if it is one.

    Ratios of copulas leave the range of floats, and a formula for psi may overflow well before.
    """

    def __init__(self, function: Function) -> None:
        self._function, spacing = function, _FAR / 4
        values = function(np.linspace(spacing, _FAR, 4))
        rises, self._last = np.diff(values), values[-1]
        earlier, power = np.log(rises[1:] / rises[:-1]) / spacing
        self._power = power if abs(power) > 1e-10 else 0.0
        self._slope = rises[-1] / (spacing * exprel(-spacing * self._power))
        is_level = abs(rises[-1]) < 1e-10 * abs(self._last)
        if is_level:
            self._power, self._slope = -1.0, 0.0
        self._is_known = is_level or abs(power - earlier) < 1e-5
        self.has_limit = bool(self._is_known and self._power < 0)

    def times(self, log_factor: Floats, y: Floats) -> Floats:
        """The function at y, times a factor that may be too small for a float."""
        if not self._is_known:
            values = np.exp(log_factor) * self._function(y)
            return np.where(np.isnan(values), np.inf, values)
        beyond, power = y - _FAR, self._power
        rise = -np.expm1(-abs(power) * beyond) / abs(power) if power else beyond
        growth = power * beyond if power > 0 else 0.0
        return np.exp(log_factor) * self._last + np.exp(log_factor + growth) * self._slope * rise


def _check_shape(psi: Function) -> None:
    t = np.geomspace(1e-8, 1e8, 1601)
    values = evaluate(psi, t)
    undefined = t[~(values > -np.inf)]
    if undefined.size:
        raise ValueError(
            f"psi must be defined for every t > 0, but is not at t = {undefined[0]:.4g}. Its "
            "argument is the ratio of two copulas."
        )
    # A formula such as t log t - t + 1 cancels, so its rounding is relative to its parts.
    size = np.abs(values[(t > 0.5) & (t < 2)]).max()
    check_convex("psi", t, values + 2 * size * (1 + t))
