"""What the divergences that users define have in common."""

from __future__ import annotations

from typing import Any

import numpy as np

from mcde.divergences._calculus import Function
from mcde.divergences._divergence import Divergence


class UserDivergence:
    """What the user holds and passes as ``divergence``; ``_loss`` is what the solver works with."""

    _loss: UserLoss

    def __repr__(self) -> str:
        function = self._loss.function
        return f"{type(self).__name__}({getattr(function, '__name__', function)})"


class UserLoss(Divergence):
    def __init__(self, owner: UserDivergence, function: Function) -> None:
        super().__init__(np.nan)
        self.owner, self.function = owner, function

    @property
    def label(self) -> str:
        return f"user-defined {self.name}"

    @property
    def arguments(self) -> tuple[Any, None]:
        return self.owner, None

    @property
    def is_tame(self) -> bool:
        return False


def loss_of(divergence: UserDivergence) -> UserLoss:
    return vars(divergence)["_loss"]
