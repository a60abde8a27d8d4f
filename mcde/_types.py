"""Type aliases shared by the whole package."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer]
Booleans: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None

# Polars and Arrow tables count as array-like. The last two are dicts of columns and of rows.
TableLike: TypeAlias = ArrayLike | pd.DataFrame | Mapping[Any, Any] | Sequence[Mapping[Any, Any]]
NamedValues: TypeAlias = Mapping[str, float] | pd.Series
