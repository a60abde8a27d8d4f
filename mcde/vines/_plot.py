"""The trees of a vine, each on axes of its own."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from mcde._arguments import whole_number
from mcde._types import Floats
from mcde.families.vine._cascade import label_of
from mcde.families.vine._law import VineFamily
from mcde.plots._axes import plain_text, pyplot

_USUAL_TREES = 3
_ROUNDS = 200


class Drawing(NamedTuple):
    """One tree. ``ends`` has the places of the two nodes of each edge."""

    positions: Floats
    nodes: list[str]
    ends: list[list[int]]
    families: list[str]
    taus: list[float]


def drawing(law: VineFamily, level: int) -> Drawing:
    trees, nodes = law.trees, list(law.names)
    if level:
        nodes = [trees.edges[e].label(law.names) for e in trees.places(level - 1)]
    ends = [[trees.node(slot) for slot in trees.feeds[e]] for e in trees.places(level)]
    pairs = [law.pairs[e] for e in trees.places(level)]
    taus = [float(pair.kendall_tau()) for pair in pairs]
    return Drawing(_positions(ends), nodes, ends, list(map(label_of, pairs)), taus)


def read_levels(law: VineFamily, trees: Any) -> list[int]:
    if trees is None:
        return list(range(min(law.trees.depth, _USUAL_TREES)))
    listed = np.ravel(np.array(trees, dtype=object))
    return [whole_number("each of trees", t, least=1, most=law.trees.depth) - 1 for t in listed]


def plot_trees(law: VineFamily, ax: Any, trees: Any) -> Any:
    levels = read_levels(law, trees)
    if ax is None:
        side = min(3.5 + 0.35 * law.dim, 14.0)
        size = 1.4 * side, min(0.75 * side, 1.0 + 0.6 * law.dim) * len(levels)
        ax = pyplot().subplots(len(levels), figsize=size, layout="constrained")[1]
    if np.size(ax) != len(levels):
        raise ValueError(f"ax must hold one Axes for each of {len(levels)} trees, or be left out.")
    for axes, level in zip(np.ravel(ax), levels, strict=True):
        _draw(axes, drawing(law, level))
        axes.set_title(f"Tree {level + 1}", loc="left")
    return ax


def _draw(ax: Any, tree: Drawing) -> None:
    centred = {"ha": "center", "va": "center"}
    for ends, family, tau in zip(tree.ends, tree.families, tree.taus, strict=True):
        line = tree.positions[ends]
        colour = "0.75" if family == "independence" else "C0" if tau >= 0 else "C3"
        ax.plot(*line.T, color=colour, linewidth=0.8 + 5 * abs(tau), zorder=1)
        if family != "independence":
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
            ax.text(*line.mean(axis=0), f"{family}\n{tau:.2f}", fontsize=7, bbox=box, **centred)
    for position, name in zip(tree.positions, tree.nodes, strict=True):
        box = {"boxstyle": "round", "facecolor": "0.95", "edgecolor": "0.4"}
        plain_text(
            ax.text(*position, "", fontsize=9, bbox=box, **centred), name.replace(" | ", "\n| ")
        )
    ax.margins(0.1, 0.15)
    ax.set_axis_off()


def _positions(ends: list[list[int]]) -> Floats:
    """Distances on the page follow those along the tree: stress majorisation."""
    from scipy.sparse.csgraph import shortest_path

    count = len(ends) + 1
    graph = np.zeros((count, count))
    graph[tuple(np.transpose(ends))] = 1
    wanted = shortest_path(graph, directed=False)
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    centring = np.eye(count) - 1 / count
    sizes, axes = np.linalg.eigh(-centring @ wanted**2 @ centring / 2)
    # Leaves of one node start apart, or they would stay together.
    nudge = 0.05 * np.random.default_rng(0).normal(size=(count, 2))
    places = axes[:, :-3:-1] * np.sqrt(np.maximum(sizes[:-3:-1], 0)) + nudge
    for _ in range(_ROUNDS):
        gaps = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(count)
        pulls = weights * wanted / gaps
        places = inverse @ (np.diag(pulls.sum(axis=1)) - pulls) @ places
    # A path is straight, which the axes would otherwise magnify into noise.
    return places.round(6) * [1, np.ptp(places[:, 1]) > 0.5]
