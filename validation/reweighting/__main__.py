"""Run the study, or some parts of it, and print Markdown."""

import argparse
from collections.abc import Iterator

import pandas as pd

from validation.reporting import machine, markdown
from validation.reweighting import accuracy, against_mmd, peer, resampling
from validation.reweighting.cells import OTHERS, RESAMPLED, TARGETS, TIED

_WITHOUT_R = ["targets", "mmd", "ties", "others", "resampling"]
_WITH_R = ["speed", "record"]
_CONTAMINATED = [cell for cell in TARGETS if cell.percent]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m validation.reweighting", description=__doc__)
    parser.add_argument(
        "--part",
        choices=_WITHOUT_R + _WITH_R,
        action="append",
        help=f"default: all but {' and '.join(_WITH_R)}, which need R's MMDCopula",
    )
    parser.add_argument("--repetitions", type=int, help="default: see docs/evidence/reweighting.md")
    parser.add_argument("--n-jobs", type=int, default=1)
    options = parser.parse_args(arguments)
    parts = options.part or _WITHOUT_R
    if set(parts) & set(_WITH_R) and peer.versions() is None:
        parser.error(peer.MISSING)
    print(machine())
    for part in parts:
        for title, table in _tables(part, options.repetitions, options.n_jobs):
            print(f"\n### {title}\n\n{markdown(table)}", flush=True)


def _tables(part: str, repetitions: int | None, n_jobs: int) -> Iterator[tuple[str, pd.DataFrame]]:
    if part == "targets":
        yield "Target cells", accuracy.table(TARGETS, repetitions or 200, n_jobs)
    elif part == "others":
        for title, cells in OTHERS.items():
            yield title, accuracy.table(cells, repetitions or 50, n_jobs)
    elif part == "resampling":
        yield "Resampling", resampling.table(RESAMPLED, repetitions or 100, n_jobs)
    elif part == "ties":
        yield "Ties", accuracy.table(TIED, repetitions or 50, n_jobs)
    elif part == "speed":
        yield f"Speed against {peer.versions()}", against_mmd.speed(TARGETS, repetitions or 1)
    else:
        if part == "record":
            peer.record(_CONTAMINATED, repetitions or 20)
        yield (
            f"Against {peer.recorded_versions()}",
            against_mmd.accuracy(_CONTAMINATED, repetitions),
        )


if __name__ == "__main__":
    main()
