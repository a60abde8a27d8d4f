# %% [markdown]
# # Floods: is a reservoir safe for a hundred years?
#
# A planned reservoir is overtopped by a flood that has both a peak above 250 m³/s and a volume,
# over a month, above 60 million m³. The table has the largest flood of each of 32 years on the
# Choptank River, from the U.S. Geological Survey ([source](data/README.md)).

# %%
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from scipy import stats

import mcde

table = pd.read_csv(Path(__file__).parent / "data" / "choptank.csv", index_col="water_year")
fit = mcde.PseudoMLE(table[["peak", "volume"]], "gumbel").fit()
joint = fit.joint(table, margins=stats.genextreme)
print(joint.summary())

# %% [markdown]
# The record is shorter than the period in question, so the margins must be a model. SciPy's `c` is
# minus the usual shape of the GEV. The QQ plots check the margins.

# %%
fig, axes = plt.subplots(1, 3, figsize=(13, 4), layout="constrained")
joint.plot_margins(axes[:2])
joint.plot_return_periods(axes[2], periods=[10, 100])
plt.show()

# %% [markdown]
# ## The decision

# %%
period = joint.return_period({"peak": 250, "volume": 60}, kind="and")
print(period)
print("Shown to meet the 100-year standard:", period.conf_int().low > 100)
assert period.conf_int().low < 50

# %% [markdown]
# The interval holds periods well below 100 years, so 32 floods cannot show that the plan meets the
# standard. The most likely 100-year flood says what to design for, and its interval how large a
# margin of safety the record calls for.

# %%
print(joint.design_event(100, kind="and"))
print(joint.quantile("volume", 0.9, given={"peak": 250}))
