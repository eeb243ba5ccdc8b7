"""What a user's type checker sees. `make lint` gives this file to mypy; it is never run.

`assert_type` fails on any other type than the one named, and so on `Any`.
"""

import pandas as pd
from typing_extensions import assert_type

import wcrte
from wcrte._utils.arrays import Floats

times = [1.0, 2.0, 4.0]
sample = wcrte.Sample.from_status(times, [1, 1, 0], counts=[2, 3, 10])
groups = wcrte.read_groups("seals.csv", "supplier")
exponential = wcrte.distribution("exponential", rate=1)

assert_type(sample, wcrte.Sample)
assert_type(sample.n, int)
assert_type(sample.to_frame(), pd.DataFrame)
assert_type(wcrte.read_sample("pumps.csv"), wcrte.Sample)
assert_type(groups, dict[str, wcrte.Sample])
assert_type(wcrte.datasets.insulating_fluid(), wcrte.Sample)

assert_type(wcrte.measure(exponential), float)
assert_type(wcrte.estimate(times).value, float)
assert_type(wcrte.estimate([1, 2, 4]).standard_error, float)
assert_type(wcrte.estimate(sample).confidence_interval().low, float)
assert_type(wcrte.compare_groups(groups).pvalue, float)

assert_type(wcrte.gof_test(sample, "weibull").pvalue, float)
assert_type(wcrte.gof_test(sample, "weibull", statistic="auto"), wcrte.TestResult)
assert_type(wcrte.gof_test(sample, "weibull", statistic=["ad"]), dict[str, wcrte.TestResult])
assert_type(wcrte.uniformity_test(times).statistic, float)
assert_type(wcrte.null_distribution(10).mean(), float)
assert_type(wcrte.null_distribution(10).cdf(0.1), float)
assert_type(wcrte.uniformity_test(times).ppf([0.1, 0.9]), Floats)

fitted = wcrte.fit(sample, "weibull")
assert_type(fitted.params["shape"], float)
assert_type(fitted.quantile(0.1), float)
assert_type(fitted.quantile([0.1, 0.5]), Floats)
assert_type(fitted.quantile_interval(0.1).high, float)
assert_type(fitted.covariance, pd.DataFrame)

assert_type(wcrte.analyze(sample), wcrte.Analysis)
assert_type(wcrte.analyze(sample).fits["weibull"].aic, float)
assert_type(wcrte.analyze(groups), wcrte.GroupAnalysis)
assert_type(wcrte.power(10, "A1.5"), pd.DataFrame)
