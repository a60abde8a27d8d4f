# %% [markdown]
# # A vine: what else falls in a bad quarter?
#
# In a quarter when output shrinks, how likely is it that unemployment jumps and investment
# collapses too? Five series take part, and no one family suits all their pairs. The data are U.S.
# quarters from 1959 to 2009, from the Federal Reserve Bank of St. Louis. They are in the public
# domain, and statsmodels ships them.

# %%
import matplotlib.pyplot as plt
from statsmodels.datasets import macrodata

import mcde

levels = macrodata.load_pandas().data
names = {"realgdp": "output", "realcons": "spending", "realinv": "investment", "realdpi": "income"}
changes = 100 * levels[list(names)].rename(columns=names).pct_change()
changes["jobless"] = levels["unemp"].diff().round(1)
changes = changes.dropna()

# %% [markdown]
# `select_vine` chooses the trees and a family for each pair. Quarters follow each other, so the
# intervals need `cov_type="HAC"`.

# %%
res = mcde.select_vine(changes, estimator="likelihood", cov_type="HAC")
print(res.summary())

res.plot(trees=[1, 2])
plt.show()

# %% [markdown]
# A pair of the first tree is an ordinary fit, with its own plots and test.

# %%
pair = res.pair("output", "investment")
print(pair.goodness_of_fit(method="multiplier", rng=0))
pair.plot()
plt.show()

# %% [markdown]
# ## The answer
#
# With margins, the vine answers on the scale of the data. The count of such quarters is beside it.

# %%
joint = res.joint(changes)
shrinks = {"output": (None, 0)}
print(joint.probability(above={"jobless": 0.35}, below={"investment": -5}, given=shrinks))

bad = changes[changes["output"] <= 0]
print(f"Observed: {((bad['jobless'] > 0.35) & (bad['investment'] <= -5)).sum()} of {len(bad)}")

# %% [markdown]
# ## Would odd quarters change it?
#
# The reweighted fit judges each quarter by the whole vine.

# %%
robust = mcde.select_vine(changes, estimator="reweighted", cov_type="HAC")
print(f"{robust.outliers.sum()} quarters are flagged.")
print(robust.copula)
