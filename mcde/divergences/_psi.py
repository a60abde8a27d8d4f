"""The psi divergence of a user's function: c psi(C / c)."""

import numpy as np

from mcde._types import Floats
from mcde.divergences._calculus import Function, check_convex, derivatives, evaluate, on_arrays
from mcde.divergences._divergence import Scoring
from mcde.divergences._user import UserDivergence, UserLoss

_FAR = 690.0  # the log of a ratio that stands for infinity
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
        far = np.array([_FAR / 2, _FAR])
        self._finite_at_zero = _has_settled(self._psi(-far))
        self._finite_slope = _has_settled(self._psi(far) / np.exp(far))

    @property
    def admits_zero(self) -> bool:
        return self._finite_slope

    def integrand(self, log_first: Floats, log_second: Floats) -> Floats:
        return np.maximum(self._terms(log_first, log_second), 0.0)

    def contributions(self, log_model: Floats, empirical: Floats) -> Floats:
        return self._terms(np.log(empirical), log_model)

    def scoring(self, log_model: Floats, empirical: Floats) -> Scoring:
        log_ratio, base = _ratio_and_base(np.log(empirical), log_model)
        weight = self._curvature * np.exp(log_model)
        return Scoring(self.loss(log_model, empirical), base * self._by_log(log_ratio), weight)

    def by_empirical(self, log_model: Floats, empirical: Floats) -> Floats:
        log_ratio, _ = _ratio_and_base(np.log(empirical), log_model)
        return self._psi(log_ratio) - self._by_log(log_ratio)

    def _terms(self, log_first: Floats, log_second: Floats) -> Floats:
        log_ratio, base = _ratio_and_base(log_first, log_second)
        terms = base * self._psi(log_ratio)
        return terms if self._finite_at_zero else np.where(log_second == -np.inf, np.inf, terms)

    def _psi(self, log_ratio: Floats) -> Floats:
        """psi less its tangent at 1."""
        tangent = self._level + self._slope * np.expm1(log_ratio)
        return evaluate(self.function, np.exp(log_ratio)) - tangent

    def _by_log(self, log_ratio: Floats) -> Floats:
        """t psi'(t)."""
        near, far = (self._psi(log_ratio + h) - self._psi(log_ratio - h) for h in (_STEP, 2 * _STEP))
        return (8 * near - far) / (12 * _STEP)


def _ratio_and_base(log_first: Floats, log_second: Floats) -> tuple[Floats, Floats]:
    """log(C1 / C0) and C0, with a C0 of 0 raised until the ratio is finite."""
    log_first = np.maximum(log_first, log_second - _FAR)
    return np.fmax(log_second - log_first, -_FAR), np.exp(log_first)


def _has_settled(values: Floats) -> bool:
    return bool(abs(values[1] - values[0]) < 1e-6 * abs(values[0]))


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
