"""Print the worst errors beside their targets. The exit code is 1 if any target is missed."""

import argparse
from collections.abc import Sequence
from itertools import chain

from mcde._repetitions import each
from validation.accuracy import (
    archimedean,
    by_definition,
    conditioning,
    elliptical,
    near_singular,
    pairs,
    rotations,
)
from validation.accuracy.measurement import Measurement, Task, worst
from validation.reporting import machine, markdown

_PARTS = {
    "archimedean": archimedean.tasks,
    "elliptical": elliptical.tasks,
    "by-definition": by_definition.tasks,
    "pairs": pairs.tasks,
    "rotations": rotations.tasks,
    "near-singular": near_singular.tasks,
    "conditioning": conditioning.tasks,
}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m validation.accuracy", description=__doc__)
    parser.add_argument("--only", choices=_PARTS, help="measure one kind of copula")
    parser.add_argument("--quick", action="store_true", help="a few cases of each kind")
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    options = parser.parse_args(arguments)
    names = [options.only] if options.only else list(_PARTS)
    tasks = [task for name in names for task in _PARTS[name](options.quick)]
    measured = each(_run, tasks, n_jobs=options.jobs, progress=True, label="Accuracy")
    table = worst(chain.from_iterable(measured))
    print(markdown(table, ".1e"), machine(), sep="\n\n")
    return int((table["Verdict"] != "met").any())


def _run(task: Task) -> list[Measurement]:
    return task()


if __name__ == "__main__":
    raise SystemExit(main())
