"""The ways in which a user may ask for a margin."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from mcde._arguments import choice, real_number
from mcde.margins._empirical_fit import LARGEST_SHARE, fit_empirical, fit_pareto_tails
from mcde.margins._likelihood import fit_family
from mcde.margins._margin import Estimate
from mcde.margins._parametric import frozen_margin, is_family
from mcde.margins._tally import Tally


def is_fixed(wanted: Any) -> bool:
    return is_family(getattr(wanted, "dist", None))


def estimate_margin(
    wanted: Any, tally: Tally | None, levels: tuple[Any, ...] | None, tail_share: Any
) -> Estimate:
    if levels is not None and not isinstance(wanted, str):
        raise ValueError("Ordered levels take the margin 'empirical'. Convert them to numbers.")
    if is_fixed(wanted):
        return Estimate(frozen_margin(wanted))
    assert tally is not None
    if isinstance(wanted, str):
        if choice("margin", wanted, ("empirical", "pareto-tails")) == "empirical" or levels:
            return fit_empirical(tally, levels)
        return fit_pareto_tails(tally, _read_share(tail_share))
    is_pair = isinstance(wanted, tuple | list) and len(wanted) == 2
    family, held = wanted if is_pair else (wanted, {})
    if not (is_family(family) and isinstance(held, Mapping)):
        raise TypeError(
            "A margin is 'empirical', 'pareto-tails', a family to fit such as scipy.stats.t, one "
            "with some parameters fixed such as (scipy.stats.t, {'df': 4}), or a distribution such "
            f"as scipy.stats.t(4, 0, 1); got {wanted!r}."
        )
    return fit_family(family, held, tally)


def _read_share(value: Any) -> float | None:
    share = None if value is None else real_number("tail_share", value)
    if share is not None and not 0 < share <= LARGEST_SHARE:
        raise ValueError(f"tail_share must be above 0 and at most {LARGEST_SHARE}; got {value}.")
    return share
