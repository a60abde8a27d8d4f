"""What `mcde.fit` says of its choices. It is plain data, so that files keep it whole."""

from typing import NamedTuple


class Standing(NamedTuple):
    candidate: str
    shortfall: float  # of its penalised log-likelihood, from that of the best


class Check(NamedTuple):
    """Of one pair of columns. A number that could not be had is NaN."""

    pair: str
    family: str
    tau_likelihood: float
    tau_mcde: float
    p_difference: float
    p_fit: float


class Account(NamedTuple):
    remarks: tuple[str, ...]
    standings: tuple[Standing, ...]
    checks: tuple[Check, ...]
