test_that("a distribution can be written in each of R's ways", {
  expected <- integrated_measure(function(x) pweibull(x, 2, 3, lower.tail = FALSE))
  expect_equal(wcrte_measure("weibull", shape = 2, scale = 3), expected)
  expect_equal(wcrte_measure("pweibull", 2, 3), expected)
  expect_equal(wcrte_measure(pweibull, scale = 3, 2), expected)
  expect_equal(wcrte_measure(wcrte_distribution("pweibull", shape = 2, scale = 3)), expected)
  expect_equal(wcrte_measure("gamma", shape = 1, rate = 2), 0.75 / 4)
  expect_equal(wcrte_measure("pf", 4, 10), integrated_measure(function(x) 1 - pf(x, 4, 10)))
  expect_equal(wcrte_from_uniforms(0.3, 0, "pbeta", 2, 3, ncp = 1), qbeta(0.7, 2, 3, ncp = 1))
})

test_that("the bound and the variance have their closed forms", {
  expect_equal(wcrte_lower_bound("punif"), exp(-3))
  expect_equal(wcrte_asymptotic_variance("uniform", max = 2), 16 / 420)
})

test_that("a function of the user's hides R's of the same name", {
  pexp <- function(q) punif(q)
  expect_equal(wcrte_measure("pexp"), 1 / 12)
})

test_that("a bare formula is enough", {
  expect_equal(wcrte_measure(function(x) 1 - exp(-x), alpha = 1:2), c(2, 0.75))
  expect_equal(wcrte_measure(function(x) x^2), integrated_measure(function(x) 1 - x^2, upper = 1))
  expect_equal(wcrte_measure(function(x) 1 - x^-3), 0.75, tolerance = 1e-6)
  expect_identical(wcrte_measure(function(x) 1 - x^-1.5), Inf)
})

test_that("lower.tail and log.p keep the far tail, and their lack is reported", {
  x <- c(0.2, 0.7, 1.1, 2, 40)
  ad <- -5 - mean((2 * 1:5 - 1) * (pexp(x, log.p = TRUE) - rev(x)))
  expect_equal(wcrte_gof_test(x, with_tails, statistic = "ad")$statistic[[1]], ad)
  expect_equal(wcrte_measure(with_tails, alpha = 0.1), 1.1 / 0.1^2)

  bare <- function(x) 1 - exp(-x)
  expect_warning(wcrte_gof_test(x, bare), "extrapolated", class = "wcrte_accuracy_warning")
  expect_refusal(wcrte_measure(bare, alpha = 0.1), "`lower.tail`", "wcrte_accuracy_error")
  expect_equal(wcrte_measure(wcrte_distribution(bare, density = dexp), alpha = 0.1), 110)
})

test_that("matching q and d functions are used", {
  calls <- new.env()
  pown <- function(q, rate) pexp(q, rate)
  qown <- function(p, rate) {
    calls$q <- c(calls$q, p)
    qexp(p, rate)
  }
  down <- function(x, rate) {
    calls$d <- TRUE
    dexp(x, rate)
  }
  expect_equal(wcrte_from_uniforms(0.875, 0, "pown", rate = 2), qexp(0.125, 2))
  expect_true(any(abs(calls$q - 0.125) < 1e-12))
  expect_true(calls$d)
})

test_that("what is not a continuous distribution is refused", {
  expect_refusal(wcrte_measure(ppois, 2), "not a continuous")
  expect_refusal(wcrte_measure(dexp), "not a continuous")
  expect_refusal(wcrte_measure(pnorm), "non-negative")
  expect_refusal(wcrte_measure(function(x) 0.5), "Vectorize", "wcrte_function_error")
  expect_refusal(wcrte_measure(function(x) stop("no data")), "no data", "wcrte_function_error")
  expect_refusal(wcrte_measure(function(q, lower.tail) pexp(q)), "does not obey")
  expect_refusal(wcrte_distribution(with_tails, quantile = qunif), "does not invert")
  expect_refusal(wcrte_distribution(with_tails, density = dunif), "not its derivative")
  expect_refusal(wcrte_distribution(with_tails, support = 1), "`support`")
  expect_refusal(wcrte_measure("exponential", 2), "Name every argument")
  expect_refusal(wcrte_measure(pexp, shape = 2), "does not take")
})

test_that("an R function stays on R's thread, whatever `workers` is", {
  power <- function(against, workers) {
    set.seed(1)
    wcrte_power(20, against, null = "pexp", statistic = "ks", B = 8000, workers = workers)$power
  }
  own <- wcrte_distribution(with_tails, rate = 2, quantile = qexp)
  expect_equal(power(own, 2), power(wcrte_distribution("pexp", 2), 2))
  expect_refusal(power(own, 0), "`workers`")
})

test_that("an R function may itself call the package", {
  nested <- function(q, lower.tail = TRUE, log.p = FALSE) {
    pexp(q, wcrte_scheme("0,0")$n, lower.tail, log.p)
  }
  expect_equal(wcrte_from_uniforms(0.5, 0, nested), qexp(0.5, 2))
})
