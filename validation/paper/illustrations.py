"""Draw the figures of the pages on robustness and on the choice of power."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import expit

import mcde
from validation.images import save


def influence() -> Figure:
    figure = Figure((10, 3.8), layout="constrained")
    figure.suptitle("Influence on the estimate of a Clayton copula with theta = 2")
    t = expit(np.linspace(-12, 12, 121))
    paths = {"(t, 1 - t)": [t, 1 - t], "(t, t)": [t, t]}
    for ax, (name, path) in zip(figure.subplots(1, 2), paths.items(), strict=True):
        table = mcde.influence_function(mcde.Clayton(2.0), np.transpose(path))
        ax.axhline(0, color="0.7", linewidth=0.8)
        ax.plot(t, table["mcde"].to_numpy(), label="MCDE, beta 0.1")
        ax.plot(t, table["pseudo_mle"].to_numpy(), "--", label="pseudo-likelihood")
        ax.set(xscale="logit", xlabel="t", ylabel="influence", title=f"contamination at {name}")
        ax.set_xticks([1e-4, 1e-2, 0.5, 0.99, 0.9999], ["0.0001", "0.01", "0.5", "0.99", "0.9999"])
        ax.minorticks_off()
        ax.legend()
    return figure


def power_selection() -> Figure:
    figure = Figure((6.4, 4), layout="constrained")
    data = mcde.Mixture([mcde.Clayton(2.0), mcde.StudentT(-0.5, 5)], [0.9, 0.1]).rvs(500, rng=0)
    mcde.select_power(data, "clayton", rng=0).plot(figure.subplots())
    return figure


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figures", type=Path, default=Path("docs/figures"), help="their folder")
    folder = parser.parse_args(arguments).figures
    save(influence(), folder / "influence.png")
    save(power_selection(), folder / "power-selection.png")


if __name__ == "__main__":
    main()
