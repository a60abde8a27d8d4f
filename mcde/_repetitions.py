"""Seeded repetitions of a task, through whichever back end joblib is set to."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any, TypeVar

import numpy as np

from mcde._arguments import flag, whole_number
from mcde._progress import Stage, Stopped, checkpoint
from mcde._types import Seed

Item = TypeVar("Item")
Result = TypeVar("Result")


def each(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    *,
    n_jobs: int | None,
    progress: bool,
    label: str,
) -> list[Result]:
    """``task`` of every item, in order. ``n_jobs=None`` follows ``joblib.parallel_config``."""
    import joblib

    if n_jobs is not None:
        n_jobs = whole_number("n_jobs", n_jobs, least=-1024)
    if n_jobs == 0:
        raise ValueError("n_jobs must not be 0. Use 1 for one process, or -1 for every core.")
    stage = Stage(label, len(items), flag("progress", progress))
    workers = joblib.effective_n_jobs(n_jobs)
    # The task holds the data, so it is sent once for a batch rather than once for an item.
    size = max(1, math.ceil(len(items) / max(50, 4 * workers)))
    batches = (items[start : start + size] for start in range(0, len(items), size))
    calls = (joblib.delayed(_run_batch)(stage, task, b) for b in batches if not stage.is_stopped)
    results: list[Result] = []
    finished = _as_they_finish(calls, n_jobs)
    with stage, stage.kept_alive() if workers > 1 else nullcontext():
        try:
            for batch in finished:
                results += batch
                stage.done = len(results)
                checkpoint()
        except BaseException:
            # Between two batches joblib does not see an interrupt. It is then handing out the next
            # batch, and aborting it now can crash loky's manager thread, so let it run dry.
            stage.is_stopped = True
            with suppress(Stopped):
                for _ in finished:
                    pass
            raise
    return results


def repeat(
    task: Callable[[np.random.Generator], Result],
    count: int,
    rng: Seed,
    *,
    n_jobs: int | None,
    progress: bool,
    label: str,
) -> list[Result]:
    """``task`` of ``count`` generators, each fixed by ``rng`` and its place, not by its worker."""
    entropy = np.random.default_rng(rng).integers(2**63, size=2).tolist()
    seeded = partial(_run_seeded, task, entropy)
    return each(seeded, range(count), n_jobs=n_jobs, progress=progress, label=label)


def _as_they_finish(calls: Iterable[Any], n_jobs: int | None) -> Iterator[Any]:
    import joblib

    try:
        parallel = joblib.Parallel(n_jobs, return_as="generator")
    except ValueError:  # this back end gives its results only at the end
        parallel = joblib.Parallel(n_jobs)
    yield from parallel(calls)


def _run_seeded(
    task: Callable[[np.random.Generator], Result], entropy: list[int], place: int
) -> Result:
    return task(np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=(place,))))


def _run_batch(stage: Stage, task: Callable[[Item], Result], batch: Sequence[Item]) -> list[Result]:
    results = []
    for item in batch:
        stage.run(checkpoint)
        results.append(stage.run(task, item))
    return results
