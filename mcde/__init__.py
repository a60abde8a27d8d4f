"""Robust copula estimation by minimum copula divergence.

The public API is the names in ``__all__``. Modules and attributes whose names start with an
underscore are private.
"""

from mcde import _old_names
from mcde._loading import from_json, load
from mcde._version import __version__
from mcde._warnings import (
    AccuracyWarning,
    BoundaryWarning,
    ContaminationWarning,
    ConvergenceWarning,
    CovarianceWarning,
    DataWarning,
    DependentRowsWarning,
    DisagreementWarning,
    MCDEWarning,
    SelfCountingWarning,
    SmallSampleWarning,
    TiesWarning,
)
from mcde.api._boundedness import PowerBoundedness, power_boundedness
from mcde.api._check_data import check_data
from mcde.api._mcde import MCDE
from mcde.api._pseudo_mle import PseudoMLE
from mcde.api._resampled import BootstrapResults, GoodnessOfFit
from mcde.api._results import CopulaResults, ReweightedModel, ReweightedResults
from mcde.divergences._between import DivergenceResult, divergence
from mcde.divergences._psi import PsiDivergence
from mcde.divergences._u import UDivergence
from mcde.empirical._empirical_copula import EmpiricalCopula, pseudo_observations
from mcde.families._contaminated_margin import sample_contaminated_margin
from mcde.families._copula import Copula
from mcde.families._independence import Independence
from mcde.families._law import TailDependence
from mcde.families._mixture import Mixture
from mcde.families._rotated import Rotated
from mcde.families.archimedean._amh import AMH
from mcde.families.archimedean._clayton import Clayton
from mcde.families.archimedean._frank import Frank
from mcde.families.archimedean._gumbel import Gumbel
from mcde.families.archimedean._joe import Joe
from mcde.families.archimedean.own._family import ArchimedeanFamily, OwnCopula
from mcde.families.bivariate._bb1 import BB1
from mcde.families.bivariate._bb6 import BB6
from mcde.families.bivariate._bb7 import BB7
from mcde.families.bivariate._bb8 import BB8
from mcde.families.bivariate._galambos import Galambos
from mcde.families.bivariate._husler_reiss import HuslerReiss
from mcde.families.bivariate._plackett import Plackett
from mcde.families.bivariate._tawn import Tawn
from mcde.families.elliptical._gaussian import Gaussian
from mcde.families.elliptical._student import StudentT
from mcde.families.vine._vine import Vine
from mcde.joint._answers import Answer, Answers, Bounds, ReturnPeriod, Risk
from mcde.joint._joint import Joint
from mcde.robustness._estimating import estimating_function
from mcde.robustness._influence import influence_function
from mcde.selection._family import FamilySelection, select_family
from mcde.selection._power import PowerSelection, select_power
from mcde.selection.automatic._fit import fit
from mcde.vines._results import ReweightedVineResults, VineResults
from mcde.vines._select import select_vine

__all__ = [
    "AMH",
    "BB1",
    "BB6",
    "BB7",
    "BB8",
    "MCDE",
    "AccuracyWarning",
    "Answer",
    "Answers",
    "ArchimedeanFamily",
    "BootstrapResults",
    "BoundaryWarning",
    "Bounds",
    "Clayton",
    "ContaminationWarning",
    "ConvergenceWarning",
    "Copula",
    "CopulaResults",
    "CovarianceWarning",
    "DataWarning",
    "DependentRowsWarning",
    "DisagreementWarning",
    "DivergenceResult",
    "EmpiricalCopula",
    "FamilySelection",
    "Frank",
    "Galambos",
    "Gaussian",
    "GoodnessOfFit",
    "Gumbel",
    "HuslerReiss",
    "Independence",
    "Joe",
    "Joint",
    "MCDEWarning",
    "Mixture",
    "OwnCopula",
    "Plackett",
    "PowerBoundedness",
    "PowerSelection",
    "PseudoMLE",
    "PsiDivergence",
    "ReturnPeriod",
    "ReweightedModel",
    "ReweightedResults",
    "ReweightedVineResults",
    "Risk",
    "Rotated",
    "SelfCountingWarning",
    "SmallSampleWarning",
    "StudentT",
    "TailDependence",
    "Tawn",
    "TiesWarning",
    "UDivergence",
    "Vine",
    "VineResults",
    "__version__",
    "check_data",
    "divergence",
    "estimating_function",
    "fit",
    "from_json",
    "influence_function",
    "load",
    "power_boundedness",
    "pseudo_observations",
    "sample_contaminated_margin",
    "select_family",
    "select_power",
    "select_vine",
]

_old_names.restore()
