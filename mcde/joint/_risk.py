"""The value at risk, expected shortfall and mean of a user's loss, by simulation."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from mcde._progress import counted
from mcde._types import Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.joint._answers import Numbers
from mcde.joint._model import Model, Ranges
from mcde.joint._questions import TAIL_MODELS
from mcde.joint._replicates import FEW, FEWEST
from mcde.joint._uncertainty import Spread, Uncertainty
from mcde.margins._margin import Split

MEASURES = ["value_at_risk", "expected_shortfall", "mean"]

_RUNS = 16  # independent ones, whose spread gives the Monte Carlo error
_LEAST_IN_TAIL, _USUAL_IN_TAIL, _TAIL_OF_A_REPLICATE = 32, 1024, 64
_USUAL_SIZES = 2**16, 2**22
_MOST_UNRESOLVED = 0.1
_HEAVIEST_TAIL = 0.7


def risk(
    fitted: Model,
    uncertainty: Uncertainty,
    loss: Callable[[pd.DataFrame], Any],
    level: float,
    given: Ranges,
    size: int | None,
    rng: np.random.Generator,
) -> Numbers:
    size = size or int(np.clip(_power_of_two(_USUAL_IN_TAIL / (1 - level)), *_USUAL_SIZES))
    if size * (1 - level) < _LEAST_IN_TAIL:
        raise ValueError(
            f"{size:,} draws leave too few beyond the level {level}. Pass a size of at least "
            f"{np.ceil(_LEAST_IN_TAIL / (1 - level)) + 1:,.0f}."
        )

    def run(_: int) -> tuple[Floats, Floats]:
        unit = fitted.unit_draws(-(-size // _RUNS), given, rng, quasi=True)
        return _losses(loss, fitted.frame(unit, given)), _unresolved(fitted, unit, given)

    losses, unresolved = map(np.array, zip(*counted(run, range(_RUNS)), strict=True))
    values = _measures(losses.ravel(), level)
    _check_tail(fitted, losses.ravel(), np.hstack(list(unresolved)), level, values[0])
    # A layer that is seldom reached needs as many draws as a high level does.
    rarity = max(min(1 - level, np.mean(losses > losses.min())), 1 / size)
    fewer = min(_power_of_two(max(_TAIL_OF_A_REPLICATE / rarity, 4096)), size)
    least, most = losses.min(), losses.max()
    seed = int(rng.integers(2**63))

    def roughly(model: Model) -> Floats:
        unit = model.unit_draws(fewer, given, np.random.default_rng(seed), quasi=True)
        return _measures(_losses(loss, model.frame(unit, given, rough=True)), level)

    # Every replicate has the same random numbers, so their error is that of the fitted model.
    offset = cache(lambda: values - roughly(fitted))

    def in_model(model: Model) -> Floats:
        found = roughly(model)  # the offset must not carry it past a floor or a cap of the loss
        return np.clip(found + offset(), np.minimum(found, least), np.maximum(found, most))

    count = FEW if fewer * fitted.law.dim <= 2**15 else FEWEST
    spread = Spread(fitted, uncertainty, in_model, range(fitted.law.dim), count)
    return Numbers(values, _errors(losses, level, values[0]), spread, is_simulated=True)


def _power_of_two(least: float) -> int:
    return int(2 ** np.ceil(np.log2(least)))


def _losses(loss: Callable[[pd.DataFrame], Any], draws: pd.DataFrame) -> Floats:
    values = np.asarray(loss(draws), dtype=float)
    if values.shape not in ((len(draws),), (len(draws), 1)):
        raise ValueError(
            f"loss must give one number for each of the {len(draws):,} rows of its table, as "
            f"lambda x: x.sum(axis=1) does; got shape {values.shape}."
        )
    if not np.isfinite(values).all():
        row = draws.iloc[np.isfinite(values).argmin()].to_dict()
        raise ValueError(f"loss is not finite at {row}. Define it wherever the margins reach.")
    return values.ravel()


def _measures(losses: Floats, level: float) -> Floats:
    """This form of the shortfall is right at an atom too."""
    threshold = np.quantile(losses, level, method="inverted_cdf")
    shortfall = threshold + np.maximum(losses - threshold, 0).mean() / (1 - level)
    return np.array([threshold, shortfall, losses.mean()])


def _errors(losses: Floats, level: float, threshold: float) -> Floats:
    terms = losses > threshold, np.maximum(losses - threshold, 0) / (1 - level), losses
    errors = np.array([each.mean(axis=1).std(ddof=1) for each in terms]) / np.sqrt(_RUNS)
    reach = 3 * max(errors[0], 1 / losses.size)
    errors[0] = np.ptp(np.quantile(losses, np.clip([level - reach, level + reach], 0, 1))) / 6
    return errors


def _unresolved(model: Model, unit: Split, given: Ranges) -> Floats:
    """Where a draw was held back at the last observation of an empirical margin."""
    low, high = np.transpose([margin.resolved for margin in model.margins.values()])[:, :, None]
    found = (unit.below < low) | (unit.below > high)
    found[[j for j, within in given.items() if within.is_value]] = False
    return found


def _check_tail(
    model: Model, losses: Floats, unresolved: Floats, level: float, threshold: float
) -> None:
    is_beyond = losses > threshold if losses.max() > threshold else losses == threshold
    shares = unresolved[:, is_beyond].mean(axis=1)
    if shares.max() > _MOST_UNRESOLVED:
        warn(
            f"In {shares.max():.0%} of the losses beyond the level {level}, "
            f"{model.names[shares.argmax()]!r} is held back at the end of its data by its "
            f"empirical margin, so the risk is understated. {TAIL_MODELS}",
            AccuracyWarning,
        )
    excesses = np.sort(losses[losses > np.median(losses)]) - np.median(losses)
    count = min(excesses.size // 100, 300)
    index = np.log(excesses[-count:] / excesses[-count - 1]).mean() if count >= 30 else 0.0
    if index > _HEAVIEST_TAIL:
        warn(
            f"The loss has a tail index of about {index:.2f}, and from 1 on its mean and expected "
            "shortfall are infinite. They and their errors are unreliable here, though the value "
            "at risk is not. Cap the loss at the most that it can be, or check the margins' tails.",
            AccuracyWarning,
        )
