# %% [markdown]
# # A first fit
#
# Engel's data hold the income and food expenditure of 235 households. A copula describes how the
# two move together, whatever their own distributions, so every fit takes the raw table.
#
# ## In one call
#
# `mcde.fit` checks the table and chooses the family.

# %%
import matplotlib.pyplot as plt
from statsmodels.datasets import engel
from statsmodels.iolib.summary2 import summary_col

import mcde

data = engel.load_pandas().data
results = mcde.fit(data, rng=0)
print(results.summary())

# %% [markdown]
# The first table has the parameter. The second has what it implies: Kendall's tau, and the chance
# that one variable is extreme given that the other is. The notes say what was chosen and why.
#
# `joint` answers questions in the units of the data. How much does a household with an income of
# 1,500 spend on food, and how likely is it to spend over 1,000?

# %%
joint = results.joint(data)
print(joint.quantile("foodexp", 0.5, given={"income": 1500}))
print(joint.probability(above={"foodexp": 1000}, given={"income": 1500}))

# %% [markdown]
# ## A family that you name
#
# Here is Gumbel's copula, by the usual pseudo-likelihood and by the MCDE. If the family is right
# and the data are clean, the two estimate the same value. Neighbouring households are somewhat
# alike, which `cov_type="HAC"` allows for.

# %%
likelihood = mcde.PseudoMLE(data, "gumbel").fit(cov_type="HAC")
robust = mcde.MCDE(data, "gumbel", quadrants="all").fit(cov_type="HAC")
print(summary_col([likelihood, robust]))

# %% [markdown]
# ## Is the family right?
#
# Gumbel's copula has dependence in the upper tail only. `select_family` compares it with the
# others on rows that each fit has not seen. It too prefers the Gaussian.

# %%
selection = mcde.select_family(data, rng=0)
print(selection.table.head(6).round(3).to_string())
assert selection.best.model.family == results.model.family == "gaussian"

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
selection.best.plot(left)
selection.best.plot_tails(right)
plt.show()

# %% [markdown]
# The best of several families can still be wrong, which a test of fit would show.

# %%
print(selection.best.goodness_of_fit(n_boot=99, rng=0).summary())
