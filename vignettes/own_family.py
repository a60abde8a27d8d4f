# %% [markdown]
# # Your own family, from its generator alone
#
# An Archimedean copula is $C(u) = \psi(\phi(u_1) + \dots + \phi(u_d))$, where $\psi$ is the inverse
# of the generator $\phi$. A likelihood needs its density, which is a $d$-th derivative. The minimum
# copula divergence estimator needs only $C$, so one line for $\phi$ is enough.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.special import ndtri
from statsmodels.datasets import engel

import mcde

# %% [markdown]
# ## A family with two tails
#
# Clayton's copula has dependence in the lower tail only, and Gumbel's in the upper one. The
# generator $(1/u - 1)^\theta$, for $\theta \ge 1$, gives both.

# %%
two_tails = mcde.ArchimedeanFamily(
    lambda u, theta: (1 / u - 1) ** theta, bounds=(1, np.inf), name="Two tails"
)
print(two_tails(2.0).kendall_tau(), two_tails(2.0).tail_dependence())

# %% [markdown]
# `MCDE` takes it in place of a family's name. Engel's data hold the income and food
# expenditure of 235 households.

# %%
data = engel.load_pandas().data
fit = mcde.MCDE(data, two_tails).fit()
print(fit.summary())

# %% [markdown]
# The fitted copula can be sampled. Normal scores show the tails: the data are tight at both ends,
# which Clayton's copula cannot follow.

# %%
samples = {
    "Engel's data": mcde.pseudo_observations(data.to_numpy()),
    "Two tails, fitted": fit.copula.rvs(fit.nobs, rng=0),
    "Clayton, fitted": mcde.MCDE(data, "clayton").fit().copula.rvs(fit.nobs, rng=0),
}
_, panels = plt.subplots(1, 3, figsize=(9, 3.3), sharex=True, sharey=True, layout="constrained")
for panel, (title, u) in zip(panels, samples.items(), strict=True):
    panel.scatter(*ndtri(u).T, s=8)
    panel.set(title=title, xlabel="income, normal score")
panels[0].set_ylabel("food expenditure, normal score")
plt.show()

# %% [markdown]
# ## The same numbers as a built-in family
#
# The inverse and the derivatives are numerical. Gumbel's generator shows what that costs, in six
# dimensions.

# %%
gumbel = mcde.ArchimedeanFamily(lambda u, theta: (-np.log(u)) ** theta, bounds=(1, np.inf))
wide = mcde.Gumbel(2.0, dim=6).rvs(500, rng=0)
for label, family in {"own": gumbel, "built in": "gumbel"}.items():
    each = mcde.MCDE(wide, family).fit()
    print(f"{label:>8}: theta {each.params['theta']:.8f}, standard error {each.bse['theta']:.8f}")

# %% [markdown]
# ## A family that has no density
#
# The generator $(1 - u)^\theta$ puts a share $1/\theta$ of the mass on a curve, and none below it.
# No ordinary likelihood exists, but the CDF does. Where a CDF reaches 0, powers below 1 put cusps
# into the loss, so use `power=1`; a fit that needs it says so.

# %%
singular = mcde.ArchimedeanFamily(
    lambda u, theta: (1 - u) ** theta, bounds=(1, np.inf), name="Singular"
)
draws = singular(3.0).rvs(1000, rng=0)
fit = mcde.MCDE(draws, singular, power=1).fit()
theta, (low, high) = fit.params["theta"], fit.conf_int().loc["theta"]
print(f"theta {theta:.2f}, 95% interval {low:.2f} to {high:.2f}; the truth is 3")

# %%
_, panel = plt.subplots(figsize=(4.5, 4.7), layout="constrained")
panel.scatter(*draws.T, s=5, label="draws, theta = 3")
u = np.linspace(0, 1, 500)
panel.plot(u, 1 - (1 - (1 - u) ** theta) ** (1 / theta), "C1", lw=1, label="fitted curve")
panel.set(xlabel="u", ylabel="v", aspect="equal")
panel.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
plt.show()

# %% [markdown]
# ## Mistakes are refused
#
# The generator is checked over the whole of `bounds`. Below theta = 1, Gumbel's is not convex.

# %%
try:
    mcde.ArchimedeanFamily(lambda u, theta: (-np.log(u)) ** theta, bounds=(0.5, np.inf))
except ValueError as error:
    print(error)
