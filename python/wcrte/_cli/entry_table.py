"""The entries and their options. Written by `python -m wcrte._cli.make_entry_table`."""

# ruff: noqa: E501
# fmt: off
from typing import Any

NAMES: dict[str, Any] = {
    'statistics': ['auto', 'wcrte', 'ks', 'cvm', 'ad', 'entropy', 'omnibus', 'spacings', 'spacings_ad', 'wang', 'km_ks', 'km_cvm', 'km_ad', 'pb_ks', 'pb_cvm', 'pb_ad', 'score_trend', 'score_bend', 'score_tail', 'spline'],
    'estimators': ['empirical', 'vasicek', 'ebrahimi', 'modified', 'lstat', 'unbiased', 'kaplan_meier'],
    'families': ['exponential', 'rayleigh', 'weibull', 'lognormal', 'loglogistic', 'gamma', 'pareto', 'gengamma', 'invgauss', 'birnbaum_saunders', 'gompertz', 'lomax', 'weibull3'],
    'default_families': ['exponential', 'rayleigh', 'weibull', 'lognormal', 'loglogistic', 'gamma', 'pareto'],
}

OPTIONS: dict[str, Any] = {
    'alpha': ('alpha', 2, 'number', 'the Tsallis order, not a level; 1 is WCRE'),
    'weight': ('weight', 1, 'number', 'the p of the weight x^p; 0 gives CRTE and CRE'),
    'kind': ('kind', 'residual', 'name', 'residual, or past to put F in the place of S'),
    'estimator': ('estimator', 'empirical', 'name', 'the estimator of the measure'),
    'window': ('window', None, 'whole', 'the window of spacings; below half the sample size'),
    'positions': ('positions', 'auto', 'name', 'plotting positions: auto, i/n or "i/(n+1)"'),
    'alternative': ('alternative', 'two-sided', 'name', 'the tail that rejects: two-sided, less or greater'),
}

OPTIONS_OF: dict[str, Any] = {
    'measure': ['alpha', 'weight', 'kind'],
    'estimator': ['alpha', 'weight', 'kind', 'estimator', 'window', 'positions'],
    'statistic': ['alpha', 'weight', 'kind', 'estimator', 'window', 'positions', 'alternative'],
}
