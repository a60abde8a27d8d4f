"""Everything that a `Joint` holds."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from mcde._types import Floats
from mcde.families._copula import Copula, law_of
from mcde.joint._model import Model
from mcde.joint._uncertainty import Uncertainty
from mcde.margins._margin import Margin
from mcde.margins._parametric import frozen_margin
from mcde.margins._specification import is_fixed


class Observed(NamedTuple):
    """The rows that the margins describe, one a column."""

    rows: Floats
    weights: Floats


class Quality(NamedTuple):
    """How a margin fits its column."""

    rows: float
    distance: float  # the largest between its distribution function and the data's
    aic: float | None


class State(NamedTuple):
    copula: Copula
    names: tuple[str, ...]
    margins: list[Margin]
    uncertainty: Uncertainty
    qualities: list[Quality] | None = None
    observed: Observed | None = None  # which a file does not keep

    @property
    def model(self) -> Model:
        return Model(law_of(self.copula), self.names, dict(enumerate(self.margins)))


def fixed_state(copula: Any, margins: Any) -> State:
    if not isinstance(copula, Copula):
        raise TypeError(
            f"copula must be a copula, such as Gumbel(2.0); got {copula!r}. For a fit, use "
            "res.joint(data)."
        )
    if isinstance(margins, list | tuple):
        margins = {f"x{j + 1}": each for j, each in enumerate(margins)}
    if not (isinstance(margins, Mapping) and all(map(is_fixed, margins.values()))):
        raise TypeError(
            "margins must map each column to a SciPy distribution with its parameters, as "
            "{'a': scipy.stats.norm(0, 1), ...} does. To estimate margins, use res.joint(data)."
        )
    names = tuple(map(str, margins))
    if len(set(names)) != copula.dim or len(names) != copula.dim:
        raise ValueError(f"This copula needs margins for {copula.dim} columns; got {list(names)}.")
    found: list[Margin] = [frozen_margin(each) for each in margins.values()]
    return State(copula, names, found, Uncertainty(None))
