"""Fit Engel's household budgets by minimum copula divergence and by pseudo-likelihood."""

from statsmodels.datasets import engel

import mcde

data = engel.load_pandas().data  # income and food expenditure of 235 Belgian households

print(mcde.MCDE(data, "gumbel").fit().summary())
print()
# Neighbouring households are somewhat alike, enough to matter for this estimator.
print(mcde.PseudoMLE(data, "gumbel").fit(cov_type="HAC").summary())
