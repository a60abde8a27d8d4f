"""P(C(U) > t), the upper tail of Kendall's distribution, for a law with no formula of its own.

All coordinates then exceed t. Given the others, the last must pass the level surface of C, and
the chance of that is averaged over them: by quadrature for a pair, and otherwise by simulation.
"""

from __future__ import annotations

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Floats, Integers
from mcde.families._chain import stacked
from mcde.families._importance import Proposal
from mcde.families._law import Estimate, Law
from mcde.families._points import ALMOST_ZERO, Points
from mcde.families._spans import Span
from mcde.families._walk import Walk, Window, of_logits
from mcde.numerics._adaptive import integrate
from mcde.numerics._roots import rising_root

_EDGES = np.array([-30.0, -18, -11, -7, -4, -2, 0, 2, 4, 7, 11, 18, 30])
_TOLERANCE = 1e-9
_PILOT, _PATHS = 2**8, 2**11
# The error that C may have beside 1 - t, with two columns and with more.
_SLACK_OF_QUADRATURE, _SLACK_OF_SIMULATION = 1e-8, 1e-4


def kendall_estimate(law: Law, tail: Span) -> Estimate:
    """``tail`` runs from t to 1."""
    if (own := law.kendall_tail(tail.start)) is not None:
        return own
    return _by_quadrature(law, tail) if law.dim == 2 else _by_simulation(law, tail)


def _by_quadrature(law: Law, tail: Span) -> Estimate:
    first = law.chain([0, 1])
    window, slack = Window.of(first, tail), _SLACK_OF_QUADRATURE * tail.width

    def integrand(logits: Floats) -> Floats:
        share = of_logits(logits)
        u = window.level(share)
        surface = _surface(law, stacked(u), tail.width * share.u, tail, slack)
        return first.given(u).cdf(surface).complement * share.u * share.complement

    panels = integrate(integrand, _EDGES, _TOLERANCE)
    return Estimate(tail.width * panels.integral, tail.width * panels.errors.sum())


def _by_simulation(law: Law, tail: Span) -> Estimate:
    walk = Walk(law, dict.fromkeys(range(law.dim - 1), tail), [law.dim - 1])
    slack = _SLACK_OF_SIMULATION * tail.width

    def weigh(shares: list[Points]) -> Floats:
        """Each coordinate starts at the level surface of those before, so no path is wasted."""
        known, link = [], walk.link
        window, log_weight, room = walk.first, np.zeros(1), np.full(1, tail.width)
        for count, share in enumerate(shares, 1):
            at, link = link.step(window.level(share))
            known.append(at)
            leading = stacked(*known)
            used = at.complement
            if count > 1:
                used = _last_alone(law.margin([*range(count)]), leading, slack)
            room = np.maximum(room - used, 0.0)
            surface = _surface(law.margin([*range(count + 1)]), leading, room, tail, slack)
            window = Window(link.cdf(surface), window.high)
            log_weight = log_weight + np.log(window.mass)
        return log_weight

    mean, error = Proposal.fitted(weigh, law.dim - 1, _PILOT).mean(weigh, _PATHS)
    return Estimate(tail.width * mean, tail.width * error)


def _last_alone(law: Law, points: Points, slack: float) -> Floats:
    """The chance that the last coordinate is exceeded, and no other."""
    flip = np.arange(law.dim) == law.dim - 1
    return law.orthant(flip, points.flipped(flip), slack).value


def _surface(law: Law, leading: Points, room: Floats, tail: Span, slack: float) -> Points:
    """The last coordinate at which C falls by ``room`` to t. Its complement is at least that."""
    room = np.maximum(room, ALMOST_ZERO)
    least, most = np.log(room / tail.width), 0.0

    def last(log_share: Floats) -> Points:
        log_share = np.minimum(log_share, most)
        return Points(tail.low - tail.width * np.expm1(log_share), tail.width * np.exp(log_share))

    def excess(log_share: Floats, rows: Integers) -> Floats:
        checkpoint()
        inside = log_share.clip(least[rows], most)
        at, known = last(inside), leading.take(rows)
        points = Points(np.vstack([known.u, at.u]), np.vstack([known.complement, at.complement]))
        # The slack keeps rounding from driving the search where the room is next to nothing.
        ratio = (np.maximum(_last_alone(law, points, slack), 0.0) + slack) / (room[rows] + slack)
        return np.log(ratio) + log_share - inside

    return last(rising_root(excess, least, slack / tail.width / 100).clip(least, most))
