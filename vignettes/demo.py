"""Fit Engel's household budgets by minimum copula divergence and by pseudo-likelihood."""

from statsmodels.datasets import engel

import mcde

data = engel.load_pandas().data  # income and food expenditure of 235 Belgian households

print(mcde.MCDE(data, "gumbel").fit().summary())
print()
print(mcde.PseudoMLE(data, "gumbel").fit().summary())
