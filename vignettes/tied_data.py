# %% [markdown]
# # Tied and zero-inflated data
#
# It is dry at each of two rain gauges on half of the days, so half of each column is zero. The
# weather behind them follows a Clayton copula with theta 2.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import mcde

weather = mcde.Clayton(2.0).rvs(4000, rng=0)


def rainfall(dry_share: float) -> np.ndarray:
    return -8 * np.log(np.minimum((1 - weather) / (1 - dry_share), 1))


print(mcde.MCDE(rainfall(0.5), "clayton", quadrants="all").fit().summary())

# %% [markdown]
# The MCDE compares distribution functions, which ties leave well defined. With `quadrants="all"` it
# looks on both sides of each block of ties. The pseudo-likelihood puts all the dry days at one
# point and takes the density there. It is biased, and says so. With `ties="interval"` it takes the
# probability of a dry day in its place, and is right too.

# %%
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    print(mcde.PseudoMLE(rainfall(0.5), "clayton").fit())
print(caught[0].message)
print(mcde.PseudoMLE(rainfall(0.5), "clayton", ties="interval").fit())

# %% [markdown]
# ## The more ties, the larger the gap

# %%
shares = pd.Index(np.arange(8) / 10, name="share of dry days")
fig, ax = plt.subplots(layout="constrained")
for estimator, options in (mcde.MCDE, {"quadrants": "all"}), (mcde.PseudoMLE, {}):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.TiesWarning)
        fits = [estimator(rainfall(share), "clayton", **options).fit() for share in shares]
    estimates, errors = np.array([(fit.params.item(), fit.bse.item()) for fit in fits]).T
    ax.errorbar(shares, estimates, 1.96 * errors, marker="o", label=estimator.__name__)
ax.axhline(2, color="grey")
ax.set(xlabel=shares.name, ylabel="theta and 95% interval")
ax.legend()
assert abs(estimates[-1] - 2) > 2 * errors[-1] > abs(estimates[0] - 2)
plt.show()

# %% [markdown]
# ## Ordered categories
#
# Ratings need no numeric codes. The test of fit repeats their ties in every replicate.

# %%
levels = ["very low", "low", "medium", "high", "very high"]
ratings = pd.DataFrame(
    {name: pd.cut(weather[:, j], 5, labels=levels) for j, name in enumerate("ab")}
)
fit = mcde.MCDE(ratings, "clayton", quadrants="all").fit()
print(fit, fit.goodness_of_fit(n_boot=99, rng=0), sep="\n")

# %% [markdown]
# The data say nothing of the copula inside a block of ties. The tail dependence in the summary
# comes from the family, not from the dry days.
