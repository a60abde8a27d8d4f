"""The distribution function and the density of a model, at points that come one a column."""

from __future__ import annotations

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde.families._conditioning import Span, probabilities
from mcde.families._law import strictly_inside
from mcde.families._points import Points
from mcde.joint._model import ImpossibleError, Model, chance_of
from mcde.margins._margin import Split


def splits(model: Model, x: Floats, strict: bool = False) -> Split:
    found = [model.margins[j].split(values, strict) for j, values in enumerate(x)]
    return Split(*np.swapaxes(found, 0, 1))


def cdf(model: Model, x: Floats) -> Floats:
    return probabilities(model.law, Points(np.zeros(x.shape)), Points(*splits(model, x)))


def to_unit(model: Model, x: Floats) -> Floats:
    """An atom goes to the middle of its probability."""
    return (splits(model, x, strict=True).below + splits(model, x).below) / 2


def log_density(model: Model, x: Floats) -> Floats:
    """The density of the coordinates that are at no atom, times the chance of the others."""
    low, high = splits(model, x, strict=True), splits(model, x)
    is_atom = np.where(low.below < 0.5, high.below > low.below, low.above > high.above)
    own = np.array([model.margins[j].log_density(values) for j, values in enumerate(x)])
    result = np.where(is_atom, 0.0, own).sum(axis=0)
    is_possible = result > -np.inf
    for pattern in np.unique(is_atom[:, is_possible], axis=1).T:
        rows = is_possible & (is_atom == pattern[:, None]).all(axis=0)
        ends = (Split(side.below[:, rows], side.above[:, rows]) for side in (low, high))
        result[rows] += _copula_part(model, pattern, *ends)
    return np.where(is_possible, result, -np.inf)


def _copula_part(model: Model, is_atom: Booleans, low: Split, high: Split) -> Floats:
    if is_atom.all():
        return np.log(probabilities(model.law, Points(*low), Points(*high)))
    smooth, result = np.flatnonzero(~is_atom).tolist(), np.zeros(low.below.shape[1])
    if len(smooth) > 1:
        law = model.law.margin(smooth) if is_atom.any() else model.law
        inside = Points(strictly_inside(high.below[smooth]), high.above[smooth])
        result += law.log_pdf(inside).value
    if not is_atom.any():
        return result
    ends = np.transpose([low.below, high.below, low.above, high.above])
    ends[:, smooth] = np.maximum(ends[:, smooth], 1e-100)
    for row, spans in enumerate(ends.tolist()):
        checkpoint()
        event = {j: Span(*span) for j, span in enumerate(spans)}
        given = {j: event.pop(j) for j in smooth}
        try:
            result[row] += np.log(chance_of(model.law, event, given)[0])
        except ImpossibleError:
            result[row] = -np.inf
    return result
