"""Where release 0.1.1 kept what has moved since. A pickle finds each class by its old address."""

import sys
from pkgutil import resolve_name
from types import ModuleType

_OWN = "families.archimedean.own"
_MOVED = {
    "estimation._diagnosis:Finding": "_warnings:Finding",
    "estimation._mcde:MCDE": "api._mcde:MCDE",
    "estimation._pseudo_mle:PseudoMLE": "api._pseudo_mle:PseudoMLE",
    "families._clayton:Clayton": "families.archimedean._clayton:Clayton",
    "families._copula:TailDependence": "families._law:TailDependence",
    "families._frank:Frank": "families.archimedean._frank:Frank",
    "families._gaussian:Gaussian": "families.elliptical._gaussian:Gaussian",
    "families._gumbel:Gumbel": "families.archimedean._gumbel:Gumbel",
    "families._joe:Joe": "families.archimedean._joe:Joe",
    "families._own_copula:OwnCopula": f"{_OWN}._family:OwnCopula",
    "families._own_family:ArchimedeanFamily": f"{_OWN}._family:ArchimedeanFamily",
    "families._own_generator:OwnGenerator": f"{_OWN}._generator:OwnGenerator",
    "families._student:StudentT": "families.elliptical._student:StudentT",
    "resampling._bootstrap:BootstrapResults": "api._resampled:BootstrapResults",
    "resampling._goodness_of_fit:GoodnessOfFit": "api._resampled:GoodnessOfFit",
    "results._results:CopulaResults": "api._results:CopulaResults",
    "reweighting._model:ReweightedModel": "api._results:ReweightedModel",
    "reweighting._procedure:Rows": "estimation._verdicts:Rows",
    "reweighting._results:ReweightedResults": "api._results:ReweightedResults",
    "reweighting._results:Tally": "estimation._verdicts:RowTotals",
    "robustness._boundedness:PowerBoundedness": "api._boundedness:PowerBoundedness",
    "robustness._boundedness:power_boundedness": "api._boundedness:power_boundedness",
    "saving._reading:from_json": "_loading:from_json",
    "saving._reading:load": "_loading:load",
}


def restore() -> None:
    """Put each at its old address too. Call it once the package has imported its modules."""
    for old, new in _MOVED.items():
        module, name = f"mcde.{old}".split(":")
        for each in module.rpartition(".")[0], module:
            sys.modules.setdefault(each, ModuleType(each))
        setattr(sys.modules[module], name, resolve_name(f"mcde.{new}"))
