"""The paper's five figures, drawn after their captions."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mcde import power_boundedness
from validation.paper.boundedness import COPULAS
from validation.paper.designs import Design, Study
from validation.paper.simulation import estimates_of
from validation.paper.tables import Fits


def surfaces() -> Figure:
    figure = Figure((11, 6.8), layout="constrained")
    figure.suptitle(r"The size of $C^{1/2}\,\nabla \log C$")
    grid = figure.subplots(2, 3, subplot_kw={"projection": "3d"})
    for ax, copula in zip(grid.flat, COPULAS.values(), strict=True):
        power_boundedness(copula, 0.5, fixed={"df"} & set(copula.param_names)).plot(ax)
    return figure


def distributions(study: Study, fits: Fits) -> Figure:
    count = len(study.designs)
    rows = math.ceil(count / 4)
    columns = math.ceil(count / rows)
    figure = Figure((max(6.5, 2.8 * columns + 2), 3.3 * rows + 1), layout="constrained")
    figure.suptitle(f"{study.title}, n = {study.rows:,}")
    grid = figure.subplots(rows, columns, sharey=True, squeeze=False)
    for ax, design in zip(grid.flat, study.designs, strict=False):
        _boxes(ax, design, study.theta, fits)
    for ax in grid.flat[count:]:
        ax.remove()
    figure.supylabel(r"estimate of $\theta$")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _boxes(ax: Axes, design: Design, theta: float, fits: Fits) -> None:
    estimates = estimates_of(fits[design.label])
    places = range(1, len(estimates) + 1)
    ax.axhline(theta, color="0.4", linestyle="--", linewidth=1, label="true value")
    ax.boxplot(list(estimates.values()), flierprops={"markersize": 2}, medianprops={"color": "k"})
    ax.plot(places, [each.mean() for each in estimates.values()], "o", label="our mean", zorder=3)
    printed = [row[0] for row in design.printed.rows.values()]
    ax.plot(places[: len(printed)], printed, "x", color="C3", mew=2, label="printed mean", zorder=4)
    ax.set_xticks(places, [name.replace(" ", "\n", 1).replace("-", "-\n") for name in estimates])
    ax.set_title(design.label)
