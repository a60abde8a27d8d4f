# %% [markdown]
# # Insurance: the price of a stop-loss layer
#
# A reinsurer offers to pay the part of each person's yearly medical costs between $2,000 and
# $20,000, for $50 a head. Is that dear? The table has the adults of the RAND Health Insurance
# Experiment in its first year ([source](data/README.md)).

# %%
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import mcde

costs = pd.read_csv(Path(__file__).parent / "data" / "health_costs.csv", index_col="household")
print((costs == 0).mean().rename("share of zeros"))
assert (costs["inpatient"] == 0).mean() > 0.5

# %% [markdown]
# Most people never stay in hospital. The four-quadrant MCDE is not biased by so many ties. The
# margins keep the zeros as they are, and get a Pareto tail for claims larger than any seen. Members
# of a household are alike, and the intervals allow for that.

# %%
fit = mcde.MCDE(costs, "gaussian", quadrants="all").fit(
    cov_type="cluster", cov_kwds={"groups": costs.index}
)
joint = fit.joint(costs, margins="pareto-tails", tail_share=0.05)
print(joint.summary())

fig, axes = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
joint.plot_margins(axes[:2])
joint.plot_simulated(axes[2]).set(xscale="symlog", yscale="symlog")
plt.show()

# %% [markdown]
# ## The decision


# %%
def layer(x: pd.DataFrame) -> pd.Series:
    return (x["outpatient"] + x["inpatient"] - 2000).clip(0, 18_000)


risk = joint.risk(layer, level=0.99, rng=0)
print(risk)
print(f"The layer's mean in the table itself: {layer(costs).mean():.0f}")
print("The quote is above any plausible pure premium:", risk.mean.conf_int().high < 50)

# %% [markdown]
# The mean is the pure premium, and the rest of the quote is the reinsurer's loading. The same model
# says how much more likely a large hospital bill is for someone with high outpatient costs.

# %%
print(joint.probability(above={"inpatient": 5000}))
print(joint.probability(above={"inpatient": 5000}, given={"outpatient": (500, None)}))
