"""The public results of any `Fit` of a family."""

from mcde.api._mcde import MCDE
from mcde.api._model import CopulaModel
from mcde.api._pseudo_mle import PseudoMLE
from mcde.api._results import CopulaResults, ReweightedModel, ReweightedResults, ScreenedModel
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.reweighting._estimator import Reweighted
from mcde.reweighting._screened import Screened

_PUBLIC: dict[str, tuple[type[CopulaModel], type[CopulaResults]]] = {
    MinimumDivergence.name: (MCDE, CopulaResults),
    Likelihood.name: (PseudoMLE, CopulaResults),
    Reweighted.name: (ReweightedModel, ReweightedResults),
    Screened.name: (ScreenedModel, ReweightedResults),
}


def results_of(fit: Fit) -> CopulaResults:
    model_class, results_class = _PUBLIC[fit.problem.estimator.name]
    model = object.__new__(model_class)
    CopulaModel.__init__(model, fit.problem)
    return results_class(model, fit)
