"""The numbers behind Python's plots, for R to draw."""

from typing import Any

import mcde
from mcde.plots import _cdf, _contours, _profiles, _tails


def contours(fit: mcde.CopulaResults, pairs: list[list[int]], scale: str) -> dict[str, Any]:
    points = _contours.positions(fit, scale)
    parts = "grid", "log_density", "levels"
    return {
        "points": points.to_numpy(),
        "masses": list(_contours.MASSES),
        "pairs": tuple(
            dict(zip(parts, _contours.contours(fit, pair, scale), strict=True)) for pair in pairs
        ),
    }


def cdf(fit: mcde.CopulaResults) -> Any:
    return _cdf.cdf_table(fit)


def tails(fit: mcde.CopulaResults, columns: list[int]) -> Any:
    return _tails.tail_table(fit, columns).reset_index()


def loss(fit: mcde.CopulaResults, param: str, values: Any) -> Any:
    return _profiles.loss_table(fit, param, values).reset_index()


def power(fit: mcde.CopulaResults, param: str, powers: Any) -> Any:
    return _profiles.power_table(fit, param, powers).reset_index()
