# %% [markdown]
# # Checking a fit against R
#
# Before you publish an estimate, a second implementation can confirm it. `mcde_rpy2` asks R's
# package `copula` for the same numbers. This walk-through uses as much of R as it finds, and
# says what it had to leave out.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from statsmodels.datasets import engel

import mcde
import mcde_rpy2

try:
    versions = mcde_rpy2.versions()
    print("Found:", versions)
except mcde_rpy2.RUnavailableError as error:
    versions = {}
    print("R cannot be used, so nothing below is checked against it.", error)

# %% [markdown]
# ## Two fits
#
# Engel's data hold the income and food expenditure of 235 households.

# %%
data = engel.load_pandas().data
robust = mcde.MCDE(data, "gaussian").fit()
with warnings.catch_warnings():
    # Neighbouring households are somewhat alike, but R has errors for independent rows only.
    warnings.simplefilter("ignore", mcde.DependentRowsWarning)
    likelihood = mcde.PseudoMLE(data, "gaussian").fit()
print(robust, likelihood, sep="\n")

# %% [markdown]
# ## The same fits in R
#
# `cross_check` repeats the pseudo-likelihood with `fitCopula`. R has no minimum divergence
# estimator, so that one is repeated by plain R that minimises the same loss with `pCopula`.

# %%
if versions.get("copula"):
    for results in (robust, likelihood):
        print(results.model.endog_names)
        print(mcde_rpy2.cross_check(results).to_string(), end="\n\n")
else:
    print("The fits are NOT cross-checked: that needs R and its package copula.")

# %% [markdown]
# ## The fitted CDF beside another implementation
#
# The robust estimate rests on the copula's CDF at the ranked rows. R's `mvtnorm` computes it
# independently, and SciPy stands in where there is no R.

# %%
copula, u = robust.copula, mcde.pseudo_observations(data.to_numpy())
if versions.get("mvtnorm"):
    peer, theirs = "R's mvtnorm", mcde_rpy2.mvtnorm_cdf(copula, u).value
else:
    peer, theirs = "SciPy", stats.multivariate_normal(cov=copula.corr).cdf(stats.norm.ppf(u))
ours = copula.cdf(u)
print(f"The CDF differs from that of {peer} by at most {np.abs(ours - theirs).max():.1g}.")
assert np.abs(ours - theirs).max() < 1e-12

# %%
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
left.plot(ours, mcde.EmpiricalCopula(data).cdf(u) - ours, ".")
left.set(title="The data against the model", ylabel="empirical - fitted")
right.plot(ours, ours - theirs, ".")
right.set(title=f"mcde against {peer}", ylabel="difference in the CDF")
for axes in (left, right):
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set_xlabel("fitted CDF")
plt.show()

# %% [markdown]
# The left panel is what the estimator makes small. The right one is rounding error: note its
# scale.
#
# ## On to R's own tools
#
# `to_r` gives an R object that any function of `copula` takes, and `from_r` brings one back.

# %%
if versions.get("copula"):
    from rpy2 import robjects

    in_r = mcde_rpy2.to_r(copula)
    print("Kendall's tau in R:", robjects.r("copula::tau")(in_r)[0])
    print("Back from R:", mcde_rpy2.from_r(in_r))
print("Kendall's tau in mcde:", copula.kendall_tau())
