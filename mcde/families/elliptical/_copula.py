"""What the Gaussian and t copulas that users hold have in common."""

from typing import Any

from mcde._types import Floats
from mcde.families._copula import Copula
from mcde.families.elliptical._elliptical import Elliptical


class EllipticalCopula(Copula):
    _law: Elliptical

    def __repr__(self) -> str:
        arguments = self.__getstate__()
        if self._law.rho.size == 1:
            arguments["rho"] = self.rho
        if self.dim == 2:
            del arguments["structure"]
        listed = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
        return f"{type(self).__name__}({listed})"

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"rho": self._law.rho.tolist()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_rho" in state:  # release 0.1.1
            state = state | {"rho": state["_rho"], "structure": state["_structure"].name}
        super().__setstate__(state)

    @property
    def rho(self) -> Any:
        """The correlation parameter where there is only one, and otherwise `corr`."""
        return float(self._law.rho[0]) if self._law.rho.size == 1 else self.corr

    @property
    def corr(self) -> Floats:
        """The correlation matrix."""
        return self._law.corr.copy()

    @property
    def structure(self) -> str:
        """The name of the correlation structure."""
        return self._law.structure
