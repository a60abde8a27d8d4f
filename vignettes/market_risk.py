# %% [markdown]
# # Market risk: capital for a book of rates and inflation
#
# In a quarter, a book loses $2 million for each point that the Treasury bill rate rises, and $0.5
# million for each point that inflation does. Is capital of $8 million enough for its expected
# shortfall at 97.5%? The data are U.S. quarters from 1959 to 2009, from the Federal Reserve Bank
# of St. Louis. They are in the public domain, and statsmodels ships them.

# %%
import matplotlib.pyplot as plt
import pandas as pd
from scipy import stats
from statsmodels.datasets import macrodata

import mcde

levels = macrodata.load_pandas().data.iloc[1:]  # the first quarter has no inflation
changes = (
    levels[["tbilrate", "infl"]].diff().dropna().round(2).set_axis(["rate", "inflation"], axis=1)
)

# %% [markdown]
# A copula is fitted to changes, not to levels. Wild quarters come in runs, so the intervals need
# `cov_type="HAC"`. The joint inherits it, for its margins too.

# %%
fit = mcde.MCDE(changes, "gaussian", quadrants="all").fit(cov_type="HAC")
joint = fit.joint(changes, margins=stats.t)
print(joint.summary())

fig, axes = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
joint.plot_margins(axes[:2])
joint.plot_simulated(axes[2])
plt.show()

# %% [markdown]
# ## The decision


# %%
def loss(x: pd.DataFrame) -> pd.Series:
    return 2 * x["rate"] + 0.5 * x["inflation"]


risk = joint.risk(loss, level=0.975, rng=0)
print(risk)
print("Enough at the estimate:", risk.expected_shortfall.value < 8)
print("Enough across the interval:", risk.expected_shortfall.conf_int().high < 8)
assert risk.expected_shortfall.conf_int().high > 8

# %% [markdown]
# Fifty years leave the weight of the tails in doubt, and the shortfall with it. A stress test asks
# instead what follows if the rate jumps by two points.

# %%
print(joint.risk(loss, level=0.975, given={"rate": 2.0}, rng=0))
