test_that("the measure takes a weight, a kind and limits", {
  past <- integrate(function(x) x^2 * pexp(x) * (1 - pexp(x)), 0, 3)$value
  expect_equal(wcrte_measure("pexp", weight = 2, kind = "past", until = 3), past)
  # An exponential lifetime does not age, and its CRE is its mean.
  expect_equal(wcrte_measure("exponential", rate = 2, alpha = 1, weight = 0, age = 5), 0.5)
  gini <- mean(abs(outer(fluid, fluid, "-"))) / 2
  expect_equal(wcrte_estimate(fluid, weight = 0)$value, gini)
  expect_equal(sum(wcrte_weights(19, weight = 0) * fluid), gini)
  test <- wcrte_test(fluid / 100, weight = 0, alternative = "less")
  expect_equal(test$p.value, pwcrte(gini / 100, 19, weight = 0))
  expect_equal(wcrte_critical_values(test)[["low"]], qwcrte(0.05, 19, weight = 0))
})

test_that("a user's function keeps a parameter that has an option's name", {
  pmixed <- function(q, weight) weight * punif(q) + (1 - weight) * punif(q, 0, 2)
  survival <- function(x) 1 - pmixed(x, 0.3)
  expect_equal(wcrte_measure(pmixed, weight = 0.3), integrated_measure(survival, upper = 2))
  pother <- function(q, weights) pmixed(q, weights)
  x <- c(0.1, 0.5, 0.7, 1.6)
  expect_equal(
    wcrte_gof_test(x, "pother", weights = 0.3, statistic = "ks")$p.value,
    ks.test(x, pmixed, 0.3)$p.value
  )
})

test_that("a misspelt argument is an error wherever options pass through", {
  expect_refusal(wcrte_estimate(fluid, untill = 3), "no argument `untill`")
  expect_refusal(wcrte_analyze(fluid, rng = 3), "no argument `rng`")
  expect_refusal(pwcrte(0.1, 10, wieght = 0), "no argument `wieght`")
  expect_refusal(wcrte_gof_test(fluid, "exponential", wieght = 0), "given: wieght")
  expect_refusal(wcrte_power(10, "pbeta", 1, 2, wieght = 0), "wieght")
})

test_that("a statistic and a family that are added to the core work from R", {
  folder <- withr::local_tempdir()
  file.copy(system.file("python", "wcrte", package = "wcrte"), folder, recursive = TRUE)
  writeLines(c(
    "from wcrte._gof.statistic import TESTS, StatisticEntry",
    "from wcrte._utils.entries import Option",
    "@TESTS.add",
    "class Moment(StatisticEntry):",
    "    name, title = 'moment', 'Moment'",
    "    options = (Option('degree', 1, 'whole', 'the power'),)",
    "    def compute(self, sample, spec):",
    "        return (sample.u ** dict(spec.own)['degree']).mean(axis=-1)"
  ), file.path(folder, "wcrte", "_gof", "statistics", "moment.py"))
  members <- file.path(folder, "wcrte", "_families", "members")
  twin <- gsub("\"rayleigh\"", "\"twin\"", readLines(file.path(members, "rayleigh.py")))
  writeLines(twin, file.path(members, "twin.py"))
  found <- in_new_process(function(x) {
    reticulate::py_run_string("import wcrte")
    library(wcrte)
    list(
      test = wcrte_gof_test(x, "exponential", rate = 0.1, statistic = "moment", degree = 3, B = 9),
      power = wcrte_power(5, "pbeta", 50, 1, statistic = "moment", degree = 2, B = 99)$power,
      measure = wcrte_measure(wcrte_fit(x, "twin"))
    )
  }, fluid, env = c(PYTHONPATH = folder))
  expect_equal(found$test$statistic[[1]], mean(pexp(fluid, 0.1)^3))
  expect_identical(found$power, 1)
  expect_equal(found$measure, mean(fluid^2) / 4)
})
