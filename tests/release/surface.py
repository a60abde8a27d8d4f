"""The public names and signatures, described without modules, annotations or private classes."""

import inspect

import mcde
import mcde_rpy2
from tests.release.comparison import quietly
from tests.release.stored import PICKLED

PACKAGES = {"mcde": mcde, "mcde_rpy2": mcde_rpy2}

# Attributes that are set in __init__ show on instances only.
_INSTANCES = {
    "mcde.ArchimedeanFamily": "family",
    "mcde.BootstrapResults": "bootstrap",
    "mcde.Clayton": "copula-clayton",
    "mcde.CopulaResults": "fit-before-covariance",
    "mcde.DivergenceResult": "divergence",
    "mcde.EmpiricalCopula": "empirical",
    "mcde.FamilySelection": "family-selection",
    "mcde.Frank": "copula-frank",
    "mcde.Gaussian": "copula-gaussian",
    "mcde.GoodnessOfFit": "goodness",
    "mcde.Gumbel": "copula-gumbel",
    "mcde.Joe": "copula-joe",
    "mcde.MCDE": "model",
    "mcde.Mixture": "copula-mixture",
    "mcde.PowerBoundedness": "boundedness",
    "mcde.PowerSelection": "power-selection",
    "mcde.PseudoMLE": "model-likelihood",
    "mcde.PsiDivergence": "psi",
    "mcde.ReweightedResults": "reweighted",
    "mcde.Rotated": "copula-rotated",
    "mcde.StudentT": "copula-t",
    "mcde.UDivergence": "u",
    "mcde_rpy2.RFit": "r-fit",
}
UNEXPORTED = {
    "the reweighted model": "model-reweighted",
    "the copula of an own family": "copula-own",
    "TailDependence": "tails",
}
_TAKE_PRIVATE_OBJECTS = {"CopulaResults", "ReweightedResults", "BootstrapResults"}
_TAKE_PRIVATE_OBJECTS |= {"GoodnessOfFit", "PowerBoundedness"}
_PROTOCOLS = {"__call__", "__float__"}


def exported():
    return {
        f"{prefix}.{name}": getattr(package, name)
        for prefix, package in PACKAGES.items()
        for name in package.__all__
    }


def describe(name):
    key = (_INSTANCES | UNEXPORTED).get(name)
    instance = quietly(PICKLED[key]) if key else None
    thing = type(instance) if name in UNEXPORTED else exported()[name]
    if not isinstance(thing, type):
        return {"call": parameters(thing) if callable(thing) else None, "bases": [], "members": {}}
    is_built = key and name not in UNEXPORTED and thing.__name__ not in _TAKE_PRIVATE_OBJECTS
    known = exported() | {kind.__name__: kind for kind in (UserWarning, RuntimeError, tuple)}
    return {
        "call": parameters(thing) if is_built else None,
        "bases": [
            n for n, base in known.items() if isinstance(base, type) and issubclass(thing, base)
        ],
        "members": _members(thing, instance),
    }


def parameters(function):
    """The name, kind and default of each; None stands for no default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def _members(kind, instance):
    """The parameters of each method. Properties and attributes are alike to a user: None."""
    names = set(dir(kind if instance is None else instance))
    # What Python itself provides varies with its version.
    names -= {name for base in (Exception, tuple) if issubclass(kind, base) for name in dir(base)}
    members = {}
    for name in sorted(name for name in names if name[0] != "_" or name in _PROTOCOLS):
        member = getattr(kind, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        members[name] = parameters(member) if is_method else None
    return members
