"""The held-out log-density of mcde.fit and two peers, on real tables with and without errors."""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from mcde._types import Floats
from validation.real_data.contestants import CONTESTANTS
from validation.real_data.splits import splits
from validation.real_data.tables import TESTING, TUNING
from validation.reporting import machine, markdown

PEERS = [name for name in CONTESTANTS if name != "mcde"]


def scores(name: str, x: Floats, contestant: str, repeats: int, cache: Path | None) -> Floats:
    """Each row's mean log-density when it is held out: after clean training, and after errors."""
    kept = cache and cache / f"{name}-{contestant}-{repeats}.npy"
    if kept and kept.exists():
        return np.load(kept)
    found = np.zeros((2, len(x)))
    for split in splits(name, x, repeats):
        for line, training in zip(found, split[:2], strict=True):
            line[split.rows] += CONTESTANTS[contestant](training, split.held_out) / repeats
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.save(kept, found)
    return found


def lead(ours: Floats, theirs: Floats) -> tuple[float, float]:
    """The mean difference over the rows, and its standard error."""
    gaps = ours - theirs
    return gaps.mean(), gaps.std(ddof=1) / gaps.size**0.5


def report(found: dict[str, dict[str, Floats]], shapes: dict[str, str], errors: bool) -> str:
    rivals = {f"Lead over {peer}": (peer, int(errors)) for peer in PEERS}
    rivals |= {"Change from the errors": ("mcde", 0)} if errors else {}
    leads = {
        label: np.array(
            [lead(each["mcde"][int(errors)], each[who][line]) for each in found.values()]
        )
        for label, (who, line) in rivals.items()
    }
    table = pd.DataFrame({"Table": [*found, "Mean"], "Size": [*(shapes[n] for n in found), ""]})
    own = [each["mcde"][int(errors)].mean() for each in found.values()]
    table["mcde"] = [*own, float(np.mean(own))]
    lines = []
    for label, (gaps, spreads) in ((label, each.T) for label, each in leads.items()):
        cells = zip(
            [*gaps, gaps.mean()], [*spreads, np.linalg.norm(spreads) / gaps.size], strict=True
        )
        table[label] = [f"{gap:+.3f} ({spread:.3f})" for gap, spread in cells]
        lines.append(
            f"{label}: above 0 in {np.sum(gaps > 0)} of {gaps.size}; beyond two standard errors, "
            f"{np.sum(gaps > 2 * spreads)} above and {np.sum(gaps < -2 * spreads)} below."
        )
    return "\n".join([markdown(table, ".3f"), "", *lines])


def main() -> None:
    parser = argparse.ArgumentParser("python -m validation.real_data", description=__doc__)
    parser.add_argument("--repeats", type=int, default=2, help="splits into halves")
    parser.add_argument("--cache", type=Path, help="a folder that keeps finished scores")
    parser.add_argument("--group", choices=["tuning", "testing"], action="append")
    options = parser.parse_args()
    print(machine())
    for group in options.group or ["testing", "tuning"]:
        found, shapes = {}, {}
        for name, load in (TUNING if group == "tuning" else TESTING).items():
            x = load().to_numpy(float)
            shapes[name] = "{:,} x {}".format(*x.shape)
            found[name] = {
                each: scores(name, x, each, options.repeats, options.cache) for each in CONTESTANTS
            }
        for errors in False, True:
            print(f"\n{group}, {'with typing errors' if errors else 'as they are'}\n")
            print(report(found, shapes, errors), flush=True)


if __name__ == "__main__":
    main()
