"""Off-by-one errors, planted in the package, must fail the comparisons with R."""

from copy import copy

import numpy as np
import pytest

import wcrte
from validation.against_r import (
    classical,
    entropy,
    estimators,
    fits,
    generator,
    km_gofcens,
    km_surpyval,
    late_entry,
    life_test,
    pakyari,
)
from wcrte._gof.statistics import classical as distances
from wcrte._gof.statistics import entropy as vasicek
from wcrte._gof.statistics import step_curves
from wcrte._measures import estimator
from wcrte._samples import scheme
from wcrte._samples.design import Design
from wcrte._samples.rows import Rows

pytestmark = pytest.mark.xdist_group("against_r")


def none_passes(rows):
    return len(rows) > 0 and not any(row.passes for row in rows)


@pytest.mark.parametrize("place", [0, -1, slice(None)])
def test_one_unit_too_many_at_risk_in_the_generator(monkeypatch, place):
    original = scheme.hazards_from

    def mutant(exponentials, at_risk):
        at_risk = at_risk.copy()
        at_risk[place] += 1
        return original(exponentials, at_risk)

    monkeypatch.setattr(scheme, "hazards_from", mutant)
    assert none_passes(generator.comparisons())
    assert none_passes(life_test.comparisons_of("sample"))


def test_censor_withdraws_one_failure_late(monkeypatch):
    original = wcrte.Scheme.censor

    def mutant(self, x, rng):
        return original(wcrte.Scheme(np.roll(self.removals, 1)), x, rng)

    monkeypatch.setattr(wcrte.Scheme, "censor", mutant)
    assert none_passes(life_test.comparisons_of("censor"))


@pytest.mark.parametrize("name", ["ks", "cvm", "ad"])
def test_positions_over_n_plus_one_in_a_statistic(monkeypatch, name):
    monkeypatch.setattr(distances, "_midpoints", lambda r: (np.arange(r) + 0.5) / (r + 1))
    assert none_passes(classical.comparisons_of(name, (10,)))


def test_expected_positions_with_one_unit_too_many_at_risk(monkeypatch):
    mutant = property(lambda self: np.cumsum(np.log1p(1 / (self.at_risk + 1))))
    monkeypatch.setattr(Design, "expected_hazards", mutant)
    assert none_passes(pakyari.comparisons())


@pytest.mark.parametrize("module", [km_surpyval, km_gofcens])
def test_a_kaplan_meier_curve_with_one_unit_too_many_at_risk(monkeypatch, module):
    original = step_curves._KaplanMeier.steps

    def mutant(self, sample):
        sample = copy(sample)
        sample.at_risk = sample.at_risk + 1
        return original(self, sample)

    monkeypatch.setattr(step_curves._KaplanMeier, "steps", mutant)
    assert none_passes(module.statistic_rows())


@pytest.mark.filterwarnings("ignore:.*was fitted to these data")
@pytest.mark.parametrize("module", [km_surpyval, km_gofcens])
def test_replicates_that_are_not_refitted(monkeypatch, module):
    original = wcrte.gof_test

    def mutant(sample, family, **options):
        return original(sample, wcrte.fit(sample, family).distribution, **options)

    monkeypatch.setattr(wcrte, "gof_test", mutant)
    assert none_passes(module.pvalue_rows())


def test_the_entropy_window_reaches_one_too_far(monkeypatch):
    original = vasicek.window_ends
    monkeypatch.setattr(
        vasicek, "window_ends", lambda r, m: (original(r, m + 1)[0], original(r, m)[1])
    )
    assert none_passes(entropy.comparisons())


def test_the_weights_of_the_estimators_are_shifted_by_one(monkeypatch):
    original = estimator.Estimator.spacing_weights.fget
    mutant = property(lambda self: np.roll(original(self), 1))
    monkeypatch.setattr(estimator.Estimator, "spacing_weights", mutant)
    assert none_passes(estimators.comparisons())


def test_a_unit_is_at_risk_as_it_enters(monkeypatch):
    original = Rows.entries.func
    mutant = property(lambda self: (original(self)[0] - 1e-9, original(self)[1]))
    monkeypatch.setattr(Rows, "entries", mutant)
    assert not late_entry.curve_row().passes


def test_a_fit_counts_one_survivor_too_many(monkeypatch):
    original = wcrte.fit

    def mutant(times, family, scheme=None):
        if scheme is None:
            lower, upper, counts = times.to_frame().to_numpy().T
            rows = [*lower, lower.max()], [*upper, np.inf]
            return original(wcrte.Sample.from_intervals(*rows, counts=[*counts, 1]), family)
        return original(times, family, scheme=[*scheme.removals[:-1], scheme.removals[-1] + 1])

    monkeypatch.setattr(wcrte, "fit", mutant)
    assert none_passes(fits.comparisons())
