"""Slices, interrupts and the bar. Events order the threads, so nothing here depends on speed."""

import _thread
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import mcde
from mcde import _progress
from mcde._progress import Stage, Stopped, checkpoint, counted, watched
from mcde._repetitions import each
from mcde.empirical import _bit_blocks, _sweep
from mcde.empirical._dominance import count_below, sum_above
from mcde.empirical._ranks import Ranks
from mcde.numerics import _compiled
from mcde.numerics._compiled import aside_if, by_slices, run_in_slices, run_in_threads

NEVER = 60  # seconds after which a broken test gives up
aside = aside_if(lambda *_: True)


@pytest.fixture(autouse=True)
def heeded_interrupts():
    """A shell's background job inherits an order to ignore them."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    if before is not None:  # None is a handler from outside Python, which cannot be put back
        signal.signal(signal.SIGINT, before)


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    for module in _compiled, _bit_blocks:
        monkeypatch.setattr(module, "thread_count", lambda: 3)


@pytest.fixture
def bars(monkeypatch):
    """Every bar that is opened, with no delay."""
    opened = []

    class Bar(pytest.importorskip("tqdm").tqdm):
        def __init__(self, **options):
            assert all(bar.disable for bar in opened), "two bars at once"
            super().__init__(**options)
            opened.append(self)

    monkeypatch.setattr("tqdm.auto.tqdm", Bar)
    monkeypatch.setattr(_progress, "_SHOW_AFTER_SECONDS", 0.0)
    monkeypatch.setattr(_progress, "REDRAW_SECONDS", 0.0)
    yield opened
    assert all(bar.disable for bar in opened), "a bar was left open"


@pytest.mark.parametrize("run", [run_in_threads, run_in_slices])
@pytest.mark.parametrize("size", [0, 1, 13, 14, 1000])
def test_slices_cover_the_range_once(run, size):
    seen = []
    run(lambda start, stop: seen.extend(range(start, stop)), size, smallest=7)
    assert (sorted(seen) if run is run_in_threads else seen) == list(range(size))


@pytest.mark.parametrize("seconds_per_unit", [1e-6, 1e-3, 0.5])
def test_slices_are_short_but_not_needlessly_many(seconds_per_unit, monkeypatch):
    lengths, size = [], int(20 / seconds_per_unit)
    monkeypatch.setattr(_compiled, "perf_counter", lambda: sum(lengths) * seconds_per_unit)
    run_in_slices(lambda start, stop: lengths.append(stop - start), size, smallest=1)
    assert max(lengths) * seconds_per_unit <= 0.5 and len(lengths) < 250


@pytest.mark.parametrize("dim", [2, 3])
def test_sliced_counts_are_those_of_brute_force(dim, monkeypatch):
    def in_small_slices(task, size, smallest):
        for start in range(size):
            task(start, start + 1)

    for module in _sweep, _bit_blocks:
        monkeypatch.setattr(module, "run_in_slices", in_small_slices)
    rng = np.random.default_rng(0)
    ranks, weights = Ranks.of(rng.integers(300, size=(dim, 1100))).high, rng.random(1100)
    queries = rng.integers(1101, size=(dim, 50))
    below = (ranks[:, None, :] <= ranks[:, :, None]).all(axis=0)
    assert_array_equal(count_below(ranks), below.sum(axis=1))
    assert_allclose(sum_above(ranks, weights), weights @ below, rtol=1e-12)
    expected = (ranks[:, None, :] <= queries[:, :, None]).all(axis=0).sum(axis=1)
    assert_array_equal(count_below(ranks, queries), expected)


def test_a_sliced_function_gives_the_same_values():
    x = np.linspace(-5, 5, 90_000).reshape(300, 300).T
    assert_array_equal(by_slices(special.ndtr, x), special.ndtr(x))


def test_work_aside_has_the_callers_settings_and_returns_its_result():
    with np.errstate(divide="ignore"):
        value, thread = aside(lambda x: (np.log(x), threading.current_thread()))(0.0)
    assert value == -np.inf and thread is not threading.current_thread()


LAUNCHERS = {
    "threads": lambda work: run_in_threads(lambda *_: work(), 1000, smallest=1),
    "nested": lambda work: run_in_threads(
        lambda *_: run_in_threads(lambda *_: work(), 1000, smallest=1), 1000, smallest=1
    ),
    "aside": lambda work: aside(work)(),
}


@pytest.mark.parametrize("launcher", LAUNCHERS)
@pytest.mark.parametrize("cause", [KeyboardInterrupt, ZeroDivisionError])
def test_every_thread_stops(launcher, cause):
    first, threads, unstopped = threading.Lock(), [], []

    def work():
        threads.append(threading.current_thread())
        if first.acquire(blocking=False):
            if cause is ZeroDivisionError:
                raise cause
            _thread.interrupt_main()
        for _ in range(100 * NEVER):
            checkpoint()
            threading.Event().wait(0.01)
        unstopped.append(True)
        raise Stopped

    with pytest.raises(cause):
        LAUNCHERS[launcher](work)
    for thread in threads:
        thread.join()
    assert not unstopped
    assert counted(abs, [-1]) == [1]


def test_an_interrupt_does_not_wait_for_a_step_that_cannot_be_divided(monkeypatch):
    monkeypatch.setattr(_compiled, "_PATIENCE_SECONDS", 0.0)
    release, ended = threading.Event(), []

    def step():
        _thread.interrupt_main()
        ended.append(release.wait(NEVER))

    with pytest.raises(KeyboardInterrupt):
        aside(step)()
    assert not ended
    release.set()


def test_an_error_that_is_caught_leaves_the_outer_work_running():
    with Stage():
        with pytest.raises(ZeroDivisionError):
            run_in_threads(lambda *_: 1 / 0, 10, smallest=1)
        assert counted(abs, [-1]) == [1]


def test_the_outermost_stage_names_the_bar_and_its_oldest_loop_fills_it(bars, capsys):
    watched("outer")(lambda: counted(lambda _: counted(str, range(3)), range(7)))()
    out, err = capsys.readouterr()
    assert len(bars) == 1 and not out and "outer:" in err and "6/7" in err and "/3" not in err


def test_quick_work_opens_no_bar(bars, monkeypatch):
    monkeypatch.setattr(_progress, "_SHOW_AFTER_SECONDS", np.inf)
    counted(str, range(7))
    assert not bars


def test_workers_open_no_bar(bars):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(counted, str, range(7)).result()
    pickle.loads(pickle.dumps(Stage())).run(counted, str, range(7))
    assert not bars


def test_the_bar_shows_while_the_first_batch_is_still_out(bars):
    def work(_):
        return any(bars or threading.Event().wait(0.01) for _ in range(100 * NEVER))

    with pytest.importorskip("joblib").parallel_config("threading"):
        assert all(each(work, range(2), n_jobs=2, progress=True, label="work"))


@pytest.mark.parametrize("progress", [True, False])
def test_progress_covers_the_fits_inside_a_selection(progress, bars):
    data = mcde.Frank(5.0, dim=3).rvs(150, rng=0)
    bars.clear()
    mcde.select_family(data, ["frank"], rotations=[0], pairwise=True, rng=0, progress=progress)
    assert {bar.desc for bar in bars} == ({"families"} if progress else set())
