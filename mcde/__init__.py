"""Robust copula estimation by minimum copula divergence.

The public API is the names in ``__all__``. Modules and attributes whose names start with an
underscore are private.
"""

from mcde._version import __version__
from mcde._warnings import (
    AccuracyWarning,
    BoundaryWarning,
    ContaminationWarning,
    ConvergenceWarning,
    CovarianceWarning,
    MCDEWarning,
    SelfCountingWarning,
    SmallSampleWarning,
    TiesWarning,
)
from mcde.divergences._between import DivergenceResult, divergence
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._u import UDivergence
from mcde.empirical._empirical_copula import EmpiricalCopula, pseudo_observations
from mcde.estimation._mcde import MCDE
from mcde.estimation._pseudo_mle import PseudoMLE
from mcde.families._clayton import Clayton
from mcde.families._contaminated_margin import sample_contaminated_margin
from mcde.families._copula import Copula
from mcde.families._frank import Frank
from mcde.families._gaussian import Gaussian
from mcde.families._gumbel import Gumbel
from mcde.families._joe import Joe
from mcde.families._mixture import Mixture
from mcde.families._own_family import ArchimedeanFamily
from mcde.families._rotated import Rotated
from mcde.families._student import StudentT
from mcde.resampling._bootstrap import BootstrapResults
from mcde.resampling._goodness_of_fit import GoodnessOfFit
from mcde.results._results import CopulaResults
from mcde.reweighting._results import ReweightedResults
from mcde.robustness._boundedness import PowerBoundedness, power_boundedness
from mcde.robustness._estimating import estimating_function
from mcde.robustness._influence import influence_function
from mcde.saving._reading import from_json, load
from mcde.selection._family import FamilySelection, select_family
from mcde.selection._power import PowerSelection, select_power

__all__ = [
    "MCDE",
    "AccuracyWarning",
    "ArchimedeanFamily",
    "BootstrapResults",
    "BoundaryWarning",
    "Clayton",
    "ContaminationWarning",
    "ConvergenceWarning",
    "Copula",
    "CopulaResults",
    "CovarianceWarning",
    "DivergenceResult",
    "EmpiricalCopula",
    "FamilySelection",
    "Frank",
    "Gaussian",
    "GoodnessOfFit",
    "Gumbel",
    "Joe",
    "MCDEWarning",
    "Mixture",
    "PowerBoundedness",
    "PowerSelection",
    "PseudoMLE",
    "PsiDivergence",
    "ReweightedResults",
    "Rotated",
    "SelfCountingWarning",
    "SmallSampleWarning",
    "StudentT",
    "TiesWarning",
    "UDivergence",
    "__version__",
    "divergence",
    "estimating_function",
    "from_json",
    "influence_function",
    "load",
    "power_boundedness",
    "pseudo_observations",
    "sample_contaminated_margin",
    "select_family",
    "select_power",
]
