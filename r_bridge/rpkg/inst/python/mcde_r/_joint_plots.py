"""The numbers behind the plots of a joint distribution, for R to draw."""

from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._arguments import real_numbers
from mcde._types import Floats
from mcde.joint import _plotted
from mcde.joint._joint import state_of
from mcde.joint._periods import Hazard
from mcde.joint._quiet import quietly
from mcde.joint._state import Observed, State


@quietly("plotting")
def numbers(view: str, joint: mcde.Joint, rows: Any, weights: Any, **options: Any) -> Any:
    observed = None if rows is None else Observed(rows.to_numpy().T, weights)
    return _VIEWS[view](state_of(joint), observed, **options)


def _margins(state: State, observed: Observed, columns: list[int], alpha: float) -> Any:
    def table(j: int) -> pd.DataFrame:
        expected, found, band = _plotted.qq(state, observed, j, alpha)
        low, high = band or (np.nan, np.nan)
        return pd.DataFrame({"margin": expected, "data": found, "low": low, "high": high})

    return tuple(map(table, columns))


def _simulated(state: State, observed: Observed, columns: list[int], rng: Any) -> Any:
    return np.transpose(_plotted.simulated(state, observed, columns, np.random.default_rng(rng)))


def _return_periods(
    state: State,
    observed: Observed | None,
    columns: list[int],
    periods: Any,
    kind: str,
    rate: float,
    alpha: float,
) -> Any:
    hazard, chosen = Hazard.of(kind, rate), real_numbers("periods", periods)
    x, y, curves = _plotted.period_curves(state, observed, columns, chosen, hazard, alpha)
    drawn = tuple(
        {"line": np.transpose(line), "design_event": event, "band": band and _edges(x, y, *band)}
        for line, event, band in curves
    )
    return {"label": hazard.label, "xlim": x[[0, -1]], "ylim": y[[0, -1]], "curves": drawn}


def _edges(x: Floats, y: Floats, low: Floats, high: Floats) -> pd.DataFrame:
    """Both surfaces fall with y, so at each x the band runs from the root of one to the other's."""

    def roots(surface: Floats) -> list[float]:
        return [np.interp(0, rising, y) for rising in np.maximum.accumulate(-surface).T]

    return pd.DataFrame({"x": x, "low": roots(low), "high": roots(high)})


_VIEWS: dict[str, Any] = {
    "margins": _margins,
    "simulated": _simulated,
    "return_periods": _return_periods,
}
