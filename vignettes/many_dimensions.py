# %% [markdown]
# # Many dimensions
#
# ## Twenty columns, one parameter
#
# The more columns, the more a stray row weighs in a likelihood, and the more the MCDE gains. Here
# 5% of the rows of a Clayton sample with theta 2 are replaced by independent ones.

# %%
import matplotlib.pyplot as plt
import numpy as np
from statsmodels.iolib.summary2 import summary_col

import mcde

rng = np.random.default_rng(0)
data = mcde.Clayton(2.0, dim=20).rvs(2500, rng)
data[:125] = rng.random((125, 20))

robust = mcde.MCDE(data, "clayton", leave_one_out=True).fit()
likelihood = mcde.PseudoMLE(data, "clayton").fit()
print(summary_col([likelihood, robust, robust.reweight()]))
assert abs(robust.params.item() - 2) < abs(likelihood.params.item() - 2) / 2

# %% [markdown]
# With many columns few rows lie below any given row, so it matters that each counts itself.
# `leave_one_out=True` removes that bias; a fit without it warns when the bias is large.
#
# ## A portfolio under a t copula
#
# The distribution function of a t copula is costly beyond a few columns. `pairwise=True` sums the
# divergences of all pairs instead, with one df for all.

# %%
loadings = np.linspace(0.3, 0.9, 12)
corr = np.outer(loadings, loadings) + np.diag(1 - loadings**2)
returns = mcde.StudentT(corr, df=5).rvs(1500, rng)

fit = mcde.MCDE(returns, "t", pairwise=True, leave_one_out=True).fit()
print(fit.params.tail(3), fit.conf_int().tail(3), sep="\n")

# %% [markdown]
# Each of the 66 correlations has a standard error that allows for the ranks and the shared df.
# They come from the same rows, so they tend to err on the same side; `cov_params` accounts for it.

# %%
truth = corr[np.triu_indices(12, 1)]
fig, ax = plt.subplots(layout="constrained")
ax.errorbar(truth, fit.params.drop("df"), 1.96 * fit.bse.drop("df"), fmt=".", linewidth=0.7)
ax.axline((0.4, 0.4), slope=1, color="grey")
ax.set(xlabel="true correlation", ylabel="estimate and 95% interval")
plt.show()

# %% [markdown]
# With few rows, use a `structure` such as "exchangeable" in place of free correlations.
