import os
import sys
import threading
import time
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import mcde
from mcde import _repetitions
from mcde._repetitions import each, repeat

QUIET = {"progress": False, "label": "work"}
DATA = mcde.Clayton(2.0).rvs(120, rng=0)
uniform = np.random.Generator.random


def interrupt_the_caller():
    if sys._getframe(1).f_code.co_name == "each":
        raise KeyboardInterrupt


def analyses(**options):
    fit, options = mcde.MCDE(DATA, "clayton").fit(), {"rng": 1, "progress": False, **options}
    return np.concatenate(
        [
            fit.bootstrap(9, block_length=3, **options).replicates["theta"],
            fit.goodness_of_fit(9, **options).replicates,
            mcde.select_power(DATA, "clayton", powers=[0.1, 1], **options).scores["score"],
            mcde.select_family(DATA, ["clayton", "frank"], **options).table["score"],
        ]
    )


@pytest.mark.parametrize("count", [0, 1, 49, 50, 51, 333])
def test_every_item_is_done_once_and_in_order(count):
    assert each(str, range(count), n_jobs=1, **QUIET) == list(map(str, range(count)))


def test_a_generator_is_fixed_by_the_seed_and_its_place():
    long = repeat(uniform, 200, 3, n_jobs=1, **QUIET)
    assert len(set(long)) == 200
    assert repeat(uniform, 7, 3, n_jobs=1, **QUIET) == long[:7]
    assert not set(repeat(uniform, 200, 4, n_jobs=1, **QUIET)) & set(long)


def test_a_shared_generator_moves_on_and_no_seed_varies():
    for rng in np.random.default_rng(0), None:
        first, second = (repeat(uniform, 3, rng, n_jobs=1, **QUIET) for _ in range(2))
        assert not set(first) & set(second)


def test_processes_and_threads_give_the_serial_results():
    serial = analyses(n_jobs=1)
    assert_array_equal(analyses(n_jobs=2), serial)
    assert os.getpid() not in each(lambda _: os.getpid(), range(4), n_jobs=2, **QUIET)
    with joblib.parallel_config("threading", n_jobs=3):
        assert_array_equal(analyses(), serial)
        assert threading.get_ident() not in each(
            lambda _: threading.get_ident(), range(4), n_jobs=None, **QUIET
        )


def test_dask_gives_the_serial_results():
    from distributed import Client, LocalCluster, get_worker

    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    # The scheduler serves health checks even with no dashboard; port 0 is any free one.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=1, threads_per_worker=2, scheduler_kwargs=scheduler, **local
        ) as pool,
        Client(pool),
        joblib.parallel_config("dask"),
    ):
        found = analyses()
        workers = each(lambda _: get_worker().address, range(4), n_jobs=None, **QUIET)
    assert all(address.startswith("tcp://127.0.0.1:") for address in workers)
    assert_array_equal(found, analyses(n_jobs=1))


@pytest.mark.parametrize("backend", ["sequential", "threading", "loky"])
@pytest.mark.parametrize("source", ["task", "caller"])
def test_an_interrupt_stops_the_rest_of_the_work(backend, source, tmp_path, monkeypatch):
    def work(folder, item):
        Path(folder, str(item)).touch()
        if item == 0 and source == "task":
            raise KeyboardInterrupt
        time.sleep(0.2 * (item > 0))

    with joblib.parallel_config(backend, n_jobs=2):
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(_repetitions, "checkpoint", interrupt_the_caller)
            each(partial(work, tmp_path), range(50), n_jobs=None, **QUIET)
        assert each(abs, [-1, -2], n_jobs=None, **QUIET) == [1, 2]
    assert len(list(tmp_path.iterdir())) < 50


def test_an_interrupt_between_batches_kills_no_worker(tmp_path, monkeypatch):
    def work(folder, item):
        mark = Path(folder, str(item))
        mark.touch()
        time.sleep(0.2 * (item > 0))
        mark.write_text("finished")

    monkeypatch.setattr(_repetitions, "checkpoint", interrupt_the_caller)
    with pytest.raises(KeyboardInterrupt):
        each(partial(work, tmp_path), range(50), n_jobs=2, **QUIET)
    marks = [mark.read_text() for mark in tmp_path.iterdir()]
    assert 1 < len(marks) < 50 and set(marks) == {"finished"}


def test_an_error_in_a_task_reaches_the_caller():
    with joblib.parallel_config("threading"), pytest.raises(ZeroDivisionError):
        each(lambda item: 1 / item, [1, 0, 2], n_jobs=2, **QUIET)


@pytest.mark.parametrize(
    ("delay", "progress", "shown"), [(0.0, True, True), (0.0, False, False), (1e6, True, False)]
)
def test_the_bar_shows_on_long_work_only(delay, progress, shown, monkeypatch, capsys):
    monkeypatch.setattr("mcde._progress._SHOW_AFTER_SECONDS", delay)
    each(str, range(7), n_jobs=1, progress=progress, label="counting")
    out, err = capsys.readouterr()
    assert not out
    assert ("counting" in err and "/7" in err) if shown else not err


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n_jobs": 0}, ValueError, "n_jobs must not be 0"),
        ({"n_jobs": 1.5}, ValueError, "n_jobs must be a whole number"),
        ({"n_jobs": "2"}, TypeError, "n_jobs"),
        ({"progress": "yes"}, TypeError, "progress must be True or False"),
    ],
)
def test_bad_options_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        each(str, [1], **{"n_jobs": 1, **QUIET, **options})
