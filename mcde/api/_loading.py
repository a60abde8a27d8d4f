"""Results from a saved file, or from any other `Fit`."""

import os
from pathlib import Path
from typing import Any

from mcde.api._mcde import MCDE
from mcde.api._model import CopulaModel
from mcde.api._pseudo_mle import PseudoMLE
from mcde.api._results import CopulaResults, ReweightedModel, ReweightedResults
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.joint._joint import Joint, joint_of
from mcde.joint._saving import FORMAT, VERSION, read_state
from mcde.reweighting._estimator import Reweighted
from mcde.saving._reading import read_saved

_PUBLIC: dict[str, tuple[type[CopulaModel], type[CopulaResults]]] = {
    MinimumDivergence.name: (MCDE, CopulaResults),
    Likelihood.name: (PseudoMLE, CopulaResults),
    Reweighted.name: (ReweightedModel, ReweightedResults),
}


def load(path: str | os.PathLike[str]) -> Any:
    """Read what `CopulaResults.save` or `Joint.save` wrote, in this or any earlier release.

    Reading runs no code from the file. A truncated, foreign or newer file is a ValueError.

    Parameters
    ----------
    path : str or path-like
        The JSON file.

    Returns
    -------
    CopulaResults or Joint
        Whichever was saved.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> results.save("fit.json")
    >>> mcde.load("fit.json").copula == results.copula
    True
    """
    content = Path(path).expanduser().read_bytes()
    return _read(content, f"The file {os.fspath(path)!r}")


def from_json(text: str) -> Any:
    """Read a result or a `Joint` from the text that ``to_json`` gave, as `load` reads a file.

    Parameters
    ----------
    text : str
        The JSON text.

    Returns
    -------
    CopulaResults or Joint
        Whichever was written.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> mcde.from_json(results.to_json()).copula == results.copula
    True
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be a string; got {type(text).__name__}. Use load for a file.")
    return _read(text.encode(errors="replace"), "The text")


def _read(content: bytes, source: str) -> CopulaResults | Joint:
    found = read_saved(content, source, {FORMAT: (VERSION, read_state)})
    return results_of(found) if isinstance(found, Fit) else joint_of(found)


def results_of(fit: Fit) -> CopulaResults:
    model_class, results_class = _PUBLIC[fit.problem.estimator.name]
    model = object.__new__(model_class)
    CopulaModel.__init__(model, fit.problem)
    return results_class(model, fit)
