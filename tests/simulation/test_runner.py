import io
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest

from wcrte import InputError, uniformity_test
from wcrte._simulation import runner

U = [0.05, 0.2, 0.25, 0.4, 0.5, 0.55, 0.7]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def work_until_a_bar_is_due():
    list(runner.Runner().map(time.sleep, [1.05, 0], 2, "Working"))


@pytest.mark.parametrize(("stream", "shown"), [(Terminal, True), (io.StringIO, False)])
def test_progress_appears_on_a_terminal_only(stream, shown, monkeypatch):
    output = stream()
    monkeypatch.setattr("sys.stderr", output)
    work_until_a_bar_is_due()
    assert ("Working: " in output.getvalue()) == shown
    assert output.getvalue().endswith(" \r") == shown


@pytest.mark.parametrize("place", ["notebook", "RStudio"])
def test_progress_appears_in_consoles_that_are_no_terminals(place, monkeypatch, capsys):
    if place == "RStudio":
        monkeypatch.setenv("RSTUDIO", "1")
    else:
        monkeypatch.setitem(sys.modules, "ipykernel", object())
    work_until_a_bar_is_due()
    assert "Working: " in capsys.readouterr().err


def test_without_tqdm_the_work_is_done_without_a_bar(monkeypatch):
    output = Terminal()
    monkeypatch.setattr("sys.stderr", output)
    for name in ("tqdm", "tqdm.auto"):
        monkeypatch.setitem(sys.modules, name, None)
    assert list(runner.Runner().map(abs, [-1, -2], 2, "Working")) == [1, 2]
    assert output.getvalue() == ""


def test_an_interrupt_stops_the_work_and_leaves_no_thread():
    started, before = [], threading.active_count()

    def task(index):
        started.append(index)
        if index == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(runner.Runner(2).map(task, range(10**9), 10**9, "Working"))
    assert len(started) <= 10
    assert threading.active_count() == before


def test_one_seed_gives_one_result_for_any_workers():
    first, *others = (
        uniformity_test(U, statistic="omnibus", n_resamples=50_000, rng=3, workers=workers)
        for workers in (1, 2, -1)
    )
    for other in others:
        assert (other.pvalue, other.critical_values()) == (first.pvalue, first.critical_values())


def test_memory_does_not_grow_with_the_replicates():
    peaks, three = [], [0.1, 0.35, 0.4]
    for count in (1_200_000, 2_400_000):  # about a million are stored
        tracemalloc.start()
        streamed = uniformity_test(three, statistic="omnibus", n_resamples=count, rng=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
    assert streamed.n_resamples == 2_400_000
    ad, exact = streamed.components["ad"], uniformity_test(three, statistic="ad")
    assert ad.pvalue == pytest.approx(exact.pvalue, abs=4.5 * ad.standard_error)
    stored = np.mean(streamed.replicates <= streamed.statistic)
    assert streamed.pvalue == pytest.approx(stored, abs=4.5 * 0.5 / 1000)


@pytest.mark.parametrize("arguments", [(0,), (1.5,), ("2",), (1, "pool")])
def test_refusals(arguments):
    with pytest.raises(InputError, match=r"`workers`|`executor`"):
        runner.Runner(*arguments)
