# %% [markdown]
# # Contaminated data: from suspicion to flagged rows
#
# Two river gauges rise and fall together. On 25 of 800 days the upstream one jammed near zero
# while the river was high. The data are simulated, so the truth is known: Gumbel with theta 3.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.iolib.summary2 import summary_col

import mcde

rng = np.random.default_rng(0)
flows = pd.DataFrame(
    stats.lognorm(0.6, scale=[40, 65]).ppf(mcde.Gumbel(3.0).rvs(800, rng)),
    index=pd.date_range("2020-01-01", periods=800),
    columns=["upstream", "downstream"],
)
jammed = rng.choice(flows["downstream"].nlargest(200).index, 25, replace=False)
flows.loc[jammed, "upstream"] = rng.uniform(0, 5, 25)

# %% [markdown]
# ## Suspicion
#
# The test of fit rejects the family. The plot shows where: the lowest upstream readings come with
# low downstream ones far less often than the fit expects.

# %%
fit = mcde.MCDE(flows, "gumbel").fit()
test = fit.goodness_of_fit(n_boot=199, rng=0)
print(test)
assert test.pvalue < 0.05
fit.plot_tails()
plt.show()

# %% [markdown]
# ## A resistant estimate
#
# In two dimensions the MCDE limits the damage but does not undo it. `reweight` sets aside the rows
# that do not belong and ranks the others again.

# %%
resistant = fit.reweight()
likelihood = mcde.PseudoMLE(flows, "gumbel").fit()
print(summary_col([likelihood, fit, resistant]))
assert likelihood.params.item() < fit.params.item() < resistant.params.item()
assert abs(resistant.params.item() - 3) < 2 * resistant.bse.item()

# %% [markdown]
# ## The rows
#
# The verdicts carry the labels of the data. A score of $s$ means that the fitted copula draws so
# unlikely a row once in $10^s$ times.

# %%
flagged = flows.assign(score=resistant.outlier_scores)[resistant.outliers]
print(flagged.sort_values("score", ascending=False).head().round(1))
print(f"{len(flagged)} flagged, of which {flagged.index.isin(jammed).sum()} of the 25 jammed days")
resistant.plot()
plt.show()

# %% [markdown]
# A flag says that a row does not fit this copula. Whether the row or the copula is wrong is a
# question for the gauge's log book.
