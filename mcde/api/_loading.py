"""Results from a saved file, or from any other `Fit`."""

import os
from pathlib import Path

from mcde.api._mcde import MCDE
from mcde.api._model import CopulaModel
from mcde.api._pseudo_mle import PseudoMLE
from mcde.api._results import CopulaResults, ReweightedModel, ReweightedResults
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.reweighting._estimator import Reweighted
from mcde.saving._reading import read_fit

_PUBLIC: dict[str, tuple[type[CopulaModel], type[CopulaResults]]] = {
    MinimumDivergence.name: (MCDE, CopulaResults),
    Likelihood.name: (PseudoMLE, CopulaResults),
    Reweighted.name: (ReweightedModel, ReweightedResults),
}


def load(path: str | os.PathLike[str]) -> CopulaResults:
    """Read a result that `CopulaResults.save` wrote, in this or any earlier release.

    Reading runs no code from the file. A truncated, foreign or newer file is a ValueError.
    """
    content = Path(path).expanduser().read_bytes()
    return results_of(read_fit(content, f"The file {os.fspath(path)!r}"))


def from_json(text: str) -> CopulaResults:
    """Read a result from the text that `CopulaResults.to_json` gave, as `load` reads a file."""
    if not isinstance(text, str):
        raise TypeError(f"text must be a string; got {type(text).__name__}. Use load for a file.")
    return results_of(read_fit(text.encode(errors="replace"), "The text"))


def results_of(fit: Fit) -> CopulaResults:
    model_class, results_class = _PUBLIC[fit.problem.estimator.name]
    model = object.__new__(model_class)
    CopulaModel.__init__(model, fit.problem)
    return results_class(model, fit)
