"""The simulation designs. A label says whether a design is the paper's or a guess at it."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from mcde import Clayton, Mixture, StudentT, sample_contaminated_margin
from mcde._types import Floats
from validation.paper import printed
from validation.paper.estimators import LEAVE_ONE_OUT


class Design(NamedTuple):
    label: str
    draw: Callable[..., Floats]  # takes the number of rows, and rng
    printed: printed.Printed

    @property
    def estimators(self) -> list[str]:
        """The paper's, and the one that shows how much of a difference is self-counting."""
        return [*self.printed.rows, LEAVE_ONE_OUT]


class Study(NamedTuple):
    """A table of the paper, and its figure."""

    name: str
    title: str
    theta: float
    rows: int
    repetitions: int
    designs: list[Design]


def _with_t(share: float) -> Callable[..., Floats]:
    return Mixture([Clayton(0.5), StudentT(-0.5, 5)], [1 - share, share]).rvs


def _with_margin(how: str) -> Callable[..., Floats]:
    return partial(sample_contaminated_margin, Clayton(0.5), share=0.05, shift=5, how=how)


def _wide_guess(dim: int, share: float) -> Design:
    # The paper's t copula of correlation -0.5 does not exist beyond two dimensions.
    mixture = Mixture([Clayton(2.0, dim), StudentT(0.0, 5, dim)], [1 - share, share])
    return Design(
        f"d = {dim}, guess: {100 * share:g}% t", mixture.rvs, printed.WIDE_CONTAMINATED[dim]
    )


HEADLINE = [_wide_guess(20, share) for share in (0.025, 0.05, 0.1)]

STUDIES = [
    Study(
        "correct",
        "Table 2: correct model",
        theta=0.5,
        rows=200,
        repetitions=1000,
        designs=[Design("correct, as stated", Clayton(0.5).rvs, printed.CORRECT)],
    ),
    Study(
        "misspecified",
        "Table 3: misspecified models",
        theta=0.5,
        rows=200,
        repetitions=1000,
        designs=[
            Design("I, as stated: 2.5% t", _with_t(0.025), printed.CASE_I),
            Design("I, guess: 10% t", _with_t(0.1), printed.CASE_I),
            Design("II, as stated", _with_margin("quantile"), printed.CASE_II),
            Design("II, guess: 5% shifted", _with_margin("shift"), printed.CASE_II),
            Design("II, guess: 5% replaced", _with_margin("replace"), printed.CASE_II),
        ],
    ),
    Study(
        "dimensions",
        "Table 4: many dimensions",
        theta=2.0,
        rows=2500,
        repetitions=100,
        designs=[
            *(
                Design(f"d = {dim}, correct", Clayton(2.0, dim).rvs, column)
                for dim, column in printed.WIDE_CORRECT.items()
            ),
            _wide_guess(10, 0.05),
            _wide_guess(15, 0.05),
            *HEADLINE,
        ],
    ),
    Study(
        "selection",
        "Table 5: cross-validation",
        theta=0.5,
        rows=200,
        repetitions=1000,
        designs=[
            Design("correct, as stated", Clayton(0.5).rvs, printed.SELECTION_CORRECT),
            Design("10% t, as stated", _with_t(0.1), printed.SELECTION_CONTAMINATED),
        ],
    ),
]
