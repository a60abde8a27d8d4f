"""The numbers that Eguchi and Kato (2025, arXiv:2502.16831) print."""

from typing import NamedTuple

from validation.paper.estimators import ALPHA, BETA, BETA_ONE, CHOSEN, GAMMA, LIKELIHOOD


class Printed(NamedTuple):
    """A column of a table: for each estimator its mean, its RMSE and perhaps its sd."""

    repetitions: int
    rows: dict[str, tuple[float, ...]]


CORRECT = Printed(
    50,
    {
        LIKELIHOOD: (0.5508, 0.1361),
        ALPHA: (0.5770, 0.1503),
        BETA: (0.5749, 0.1498),
        GAMMA: (0.5590, 0.1435),
    },
)
CASE_I = Printed(
    100,
    {
        LIKELIHOOD: (0.3696, 0.1837),
        ALPHA: (0.4027, 0.1599),
        BETA: (0.3988, 0.1629),
        GAMMA: (0.4030, 0.1643),
    },
)
# The paper gives no number of repetitions for case II, which shares its table with case I.
CASE_II = Printed(
    100,
    {
        LIKELIHOOD: (0.3829, 0.1741),
        ALPHA: (0.4197, 0.1492),
        BETA: (0.4146, 0.1520),
        GAMMA: (0.4307, 0.1494),
    },
)
WIDE_CORRECT = {
    10: Printed(100, {LIKELIHOOD: (1.9938, 0.0533, 0.0530), BETA: (2.0008, 0.0601, 0.0601)}),
    15: Printed(100, {LIKELIHOOD: (1.9987, 0.0500, 0.0500), BETA: (2.0134, 0.0662, 0.0648)}),
    20: Printed(100, {LIKELIHOOD: (1.9929, 0.0566, 0.0561), BETA: (2.0064, 0.0637, 0.0634)}),
}
WIDE_CONTAMINATED = {
    10: Printed(100, {LIKELIHOOD: (1.6605, 0.3437, 0.0536), BETA: (1.8565, 0.1565, 0.0624)}),
    15: Printed(100, {LIKELIHOOD: (1.6441, 0.3598, 0.0528), BETA: (1.8746, 0.1389, 0.0596)}),
    20: Printed(100, {LIKELIHOOD: (1.6429, 0.3605, 0.0496), BETA: (1.8996, 0.1155, 0.0570)}),
}
SELECTION_CORRECT = Printed(
    50,
    {
        LIKELIHOOD: (0.5110, 0.1315),
        BETA_ONE: (0.5445, 0.1537),
        BETA: (0.5452, 0.1382),
        CHOSEN: (0.5462, 0.1382),
    },
)
SELECTION_CONTAMINATED = Printed(
    50,
    {
        LIKELIHOOD: (0.3762, 0.1761),
        BETA_ONE: (0.3578, 0.1898),
        BETA: (0.3947, 0.1556),
        CHOSEN: (0.3982, 0.1530),
    },
)
