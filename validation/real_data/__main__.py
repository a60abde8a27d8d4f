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


def scores(name: str, x: Floats, contestant: str, repeat: int, cache: Path | None) -> Floats:
    """Each row's log-density when it is held out: after clean training, and after errors."""
    kept = cache and cache / f"{name}-{contestant}-{repeat}.npy"
    if kept and kept.exists():
        return np.load(kept)
    found = np.zeros((2, len(x)))
    for split in splits(name, x, repeat):
        for line, training in zip(found, split[:2], strict=True):
            line[split.rows] = CONTESTANTS[contestant](training, split.held_out)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.save(kept, found)
    return found


def lead(ours: Floats, theirs: Floats) -> tuple[float, float]:
    """The mean difference over the rows, in the repeats that both have, and its standard error."""
    gaps = (ours[: len(theirs)] - theirs).mean(axis=0)
    return gaps.mean(), gaps.std(ddof=1) / gaps.size**0.5


def report(found: dict[str, dict[str, Floats]], shapes: dict[str, str], line: int) -> str:
    rivals = {f"Lead over {peer}": (peer, line) for peer in CONTESTANTS if peer != "mcde"}
    rivals |= {"Change from the errors": ("mcde", 0)} if line else {}
    table = pd.DataFrame({"Table": [*found, "Mean"], "Size": [*(shapes[n] for n in found), ""]})
    own = [each["mcde"][:, line].mean() for each in found.values()]
    table["mcde"], notes = [*own, float(np.mean(own))], []
    for label, (rival, of_rival) in rivals.items():
        leads = [lead(each["mcde"][:, line], each[rival][:, of_rival]) for each in found.values()]
        gaps, errors = np.transpose(leads)
        leads.append((gaps.mean(), float(np.linalg.norm(errors)) / gaps.size))
        table[label] = [f"{gap:+.3f} ({error:.3f})" for gap, error in leads]
        notes.append(
            f"{label}: above 0 in {np.sum(gaps > 0)} of {gaps.size}; beyond two standard errors, "
            f"{np.sum(gaps > 2 * errors)} above and {np.sum(gaps < -2 * errors)} below."
        )
    return "\n".join([markdown(table, ".3f"), "", *notes])


def main() -> None:
    parser = argparse.ArgumentParser("python -m validation.real_data", description=__doc__)
    parser.add_argument("--repeats", type=int, default=2, help="splits into halves")
    parser.add_argument("--r-repeats", type=int, default=1, help="those that VineCopula fits")
    parser.add_argument("--cache", type=Path, help="a folder that keeps finished scores")
    parser.add_argument("--group", choices=["tuning", "testing"], action="append")
    options = parser.parse_args()
    repeats = dict.fromkeys(CONTESTANTS, options.repeats) | {"VineCopula": options.r_repeats}
    print(machine())
    for group in options.group or ["testing", "tuning"]:
        found, shapes = {}, {}
        for name, load in (TUNING if group == "tuning" else TESTING).items():
            x = load().to_numpy(float)
            shapes[name] = "{:,} x {}".format(*x.shape)
            found[name] = {
                who: np.array([scores(name, x, who, k, options.cache) for k in range(count)])
                for who, count in repeats.items()
            }
        for line, state in enumerate(["as they are", "with typing errors"]):
            print(f"\n{group}, {state}\n\n{report(found, shapes, line)}", flush=True)


if __name__ == "__main__":
    main()
