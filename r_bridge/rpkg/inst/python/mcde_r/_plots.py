"""The numbers behind Python's plots, for R to draw."""

from typing import Any

from mcde.estimation._fit import Fit
from mcde.plots import _cdf, _contours, _profiles, _tails


def contours(fit: Fit, pairs: list[list[int]], scale: str) -> dict[str, Any]:
    points = _contours.positions(fit, scale)
    parts = "grid", "log_density", "levels"
    return {
        "points": points.to_numpy(),
        "masses": list(_contours.MASSES),
        "pairs": tuple(
            dict(zip(parts, _contours.contours(fit, pair, scale), strict=True)) for pair in pairs
        ),
    }


def cdf(fit: Fit) -> Any:
    return _cdf.cdf_table(fit)


def tails(fit: Fit, columns: list[int]) -> Any:
    table, margins = _tails.tail_table(fit, columns), _tails.tail_margins(fit, columns)
    low, high = ((table["model"] + sign * margins).clip(0, 1) for sign in (-1, 1))
    return table.assign(low=low, high=high).reset_index()


def loss(fit: Fit, param: str, values: Any) -> Any:
    return _profiles.loss_table(fit, param, values).reset_index()


def power(fit: Fit, param: str, powers: Any) -> Any:
    return _profiles.power_table(fit, param, powers).reset_index()
