"""Linear hypotheses, handed to statsmodels' own machinery."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from statsmodels.base.model import LikelihoodModelResults

from mcde.estimation._fit import Fit


def tester(fit: Fit, r_matrix: Any, cov_p: Any) -> LikelihoodModelResults:
    """statsmodels results with our estimates, once ``r_matrix`` is known to be testable."""
    names, params = list(fit.space.names), fit.params.copy()
    covariance = np.asarray(fit.covariance.matrix() if cov_p is None else cov_p, dtype=float)
    model = SimpleNamespace(data=SimpleNamespace(cov_names=names))

    def with_covariance(matrix: Any) -> LikelihoodModelResults:
        wrapped = LikelihoodModelResults(model, params, matrix)
        wrapped.df_resid = fit.problem.nobs - int(fit.space.free.sum())
        return wrapped

    unknown = np.isnan(covariance.diagonal())
    # A contrast involves those parameters just if it has variance when only they do.
    if unknown.any() and np.any(with_covariance(np.diag(1.0 * unknown)).t_test(r_matrix).sd):
        raise ValueError(
            "The hypothesis involves a parameter with no standard error, because it is not "
            f"identified, fixed or at a bound: {', '.join(np.array(names)[unknown][:10])}. Test "
            "the others only."
        )
    return with_covariance(np.nan_to_num(covariance))
