"""What BB6, BB7 and BB8 share: each bends another copula K as Joe's bends independence.

C = 1 - (1 - K(a, b))^(1/theta), where a = 1 - (1 - u)^theta and b is the same of v.
"""

from typing import Any

from mcde.families.bivariate._programs import Coordinate
from mcde.numerics._formulas import (
    cloglog_of_exp,
    log,
    log_inverse_cloglog,
    log_one_minus_exp,
    log_softplus,
    softplus,
)


class Bent:
    """Of one coordinate: the log of 1 - a, and x = -log a with its log."""

    def __init__(self, log_complement: Any, theta: Any) -> None:
        self.theta = theta
        self.log_power = theta * log_complement
        self.log_x = cloglog_of_exp(self.log_power)
        self.x = -log_one_minus_exp(self.log_power)

    def log_conditional_factor(self, log_gain: Any) -> Any:
        """What the bend adds to K's log conditional distribution, given the log of log(a / K)."""
        rise = softplus(log_inverse_cloglog(log_gain) - self.x - self.log_power)
        return (1 - self.theta) / self.theta * rise


def log_bent_cdf(logit: Any, theta: Any) -> Any:
    """log C from the logit of K, which holds the digits of both its ends."""
    return log_inverse_cloglog(log_softplus(logit) - log(theta))


def log_density_factor(u: Coordinate, v: Coordinate, log_rest: Any, theta: Any) -> Any:
    """The log of the density over (1 - K) k + (1 - 1/theta) K_a K_b, given the log of 1 - K."""
    powers = (theta - 1) * (u.log_complement + v.log_complement)
    return log(theta) + powers + (1 / theta - 2) * log_rest
