"""Fit Engel's household budgets by minimum copula divergence and by pseudo-likelihood."""

import warnings

from statsmodels.datasets import engel

import mcde

data = engel.load_pandas().data  # income and food expenditure of 235 Belgian households

with warnings.catch_warnings():
    warnings.simplefilter("ignore", mcde.MCDEWarning)  # each summary repeats its warnings
    print(mcde.MCDE(data, "gumbel").fit().summary())
    print()
    print(mcde.PseudoMLE(data, "gumbel").fit().summary())

print("\nWith the remedies that the two warnings name:\n")
print(mcde.MCDE(data, "gumbel", quadrants="all").fit(cov_type="HAC").summary())
