# %% [markdown]
# # A first fit
#
# Engel's data hold the income and food expenditure of 235 households. A copula describes how the
# two move together, whatever their own distributions, so the models take the raw table.

# %%
import matplotlib.pyplot as plt
from statsmodels.datasets import engel
from statsmodels.iolib.summary2 import summary_col

import mcde

data = engel.load_pandas().data
# Neighbouring households are somewhat alike, which cov_type="HAC" allows for.
fit = mcde.MCDE(data, "gumbel", quadrants="all").fit(cov_type="HAC")
print(fit.summary())

# %% [markdown]
# The first table has the parameter. The second has what it implies: Kendall's tau, and the chance
# that one variable is extreme given that the other is. The pseudo-likelihood is the usual
# estimator. If the family is right and the data are clean, the two agree within their errors.
# Here the gap is wide enough to ask whether the family is right.

# %%
print(summary_col([mcde.PseudoMLE(data, "gumbel").fit(cov_type="HAC"), fit]))

# %% [markdown]
# ## Is the family right?
#
# Gumbel's copula has dependence in the upper tail only. `select_family` compares it with the
# others on rows that each fit has not seen.

# %%
selection = mcde.select_family(data, rng=0)
print(selection.table.head(6).round(3).to_string())

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
selection.best.plot(left)
selection.best.plot_tails(right)
plt.show()

# %% [markdown]
# The best of several families can still be wrong, which a test of fit would show.

# %%
print(selection.best.goodness_of_fit(n_boot=99, rng=0).summary())

# %% [markdown]
# ## Using the fit
#
# The fitted copula gives probabilities and draws. Here is the chance that a household is in the
# lowest tenth on both counts.

# %%
print(selection.best.copula.cdf([0.1, 0.1]))
