test_that("the null distribution has its check values, and R's conventions", {
  expect_equal(qwcrte(c(0.025, 0.975), 20), c(0.05544779, 0.09838832), tolerance = 1e-6)
  expect_equal(qwcrte(0.025, "10,0*9", lower.tail = FALSE), 0.10713506, tolerance = 1e-6)
  expect_equal(pwcrte(0.15756287, 10, alpha = 1, lower.tail = FALSE), 0.025, tolerance = 1e-5)
  expect_equal(pwcrte(c(a = -1, b = NA, c = 1), 10), c(a = 0, b = NA, c = 1))
  expect_identical(dim(pwcrte(matrix(0.05, 2, 3), 10)), 2:3)
  expect_identical(qwcrte(numeric(), 10), numeric())
  expect_equal(integrate(dwcrte, 0.05544779, 0.09838832, design = 20)$value, 0.95, tolerance = 1e-4)
  law <- wcrte_null_distribution(20)
  expect_equal(law$mean, 19 / 20 / 12)
  expect_output(print(law), "exact")
})

test_that("the exact p-value agrees with a simulation in R", {
  set.seed(1)
  x <- rbeta(12, 1, 1.5)
  below <- mean(replicate(4000, paper_sum(runif(12))) <= paper_sum(x))
  result <- wcrte_test(x, alternative = "l")
  expect_equal(result$statistic, c(wcrte = paper_sum(x)))
  expect_lt(abs(result$p.value - below), 4 * sqrt(below * (1 - below) / 4000))
  expect_identical(result$alternative, "less")
})

test_that("a fixed distribution is tested as ks.test() does it", {
  expected <- ks.test(fluid, "pweibull", shape = 0.8, scale = 20)
  result <- wcrte_gof_test(fluid, "pweibull", shape = 0.8, scale = 20, statistic = "ks")
  expect_equal(result$p.value, expected$p.value)
  expect_identical(result$data.name, "fluid")
  expect_null(result$estimate)
})

test_that("a family's name is fitted, and a fit is not passed off as fixed", {
  set.seed(1)
  results <- wcrte_gof_test(fluid, "exponential", statistic = c("ks", "omnibus"), B = 99)
  expect_named(results, c("ks", "omnibus"))
  expect_equal(results$ks$estimate, c(rate = 1 / mean(fluid)))
  expect_identical(summary(results$omnibus)$test, c("omnibus", "wcrte", "ad", "entropy"))
  expect_refusal(wcrte_gof_test(fluid, wcrte_fit(fluid, "weibull")), "allow for the fitting")
})

test_that("broom tidies a test into one row", {
  set.seed(1)
  for (result in list(wcrte_test(fluid / 100), wcrte_gof_test(censored, "weibull", B = 99))) {
    expect_s3_class(result, "htest")
    expect_silent(row <- broom::tidy(result))
    expect_identical(row$p.value, result$p.value)
    expect_identical(row$alternative, "two.sided")
  }
})

test_that("tidy() names the fitted parameters, and takes a list of tests", {
  set.seed(1)
  tests <- wcrte_gof_test(fluid, "weibull", statistic = c("ks", "ad"), B = 99)
  rows <- broom::tidy(tests)
  expect_identical(rows$test, c("ks", "ad"))
  expect_identical(rows$shape, rep(tests$ks$estimate[["shape"]], 2))
  expect_identical(broom::tidy(tests["ad"])$p.value, tests$ad$p.value)
})

test_that("an exact test of a fitted family finds its law again", {
  result <- wcrte_gof_test(fluid, "pareto", statistic = "wang")
  expect_lt(min(abs(wcrte_critical_values(result, result$p.value) / result$statistic - 1)), 1e-5)
})

test_that("a p-value that is a bound prints as one", {
  set.seed(1)
  x <- (1:40) / 400
  expect_match(printed(wcrte_test(x)), "p-value < [0-9]e-0")
  expect_match(printed(wcrte_test(x, statistic = "entropy", B = 99)), "p-value < 0.01 ")
  expect_match(printed(wcrte_test((1:9) / 10)), "p-value = ")
  analysis <- wcrte_analyze(100 + x, families = "exponential", B = 199)
  expect_match(printed(analysis), "< 0.0[0-9]+ \\*")
})

test_that("simulated critical values approach the exact ones", {
  set.seed(1)
  x <- runif(20)
  expect_equal(
    wcrte_critical_values(wcrte_test(x, method = "monte_carlo", B = 40000)),
    c(low = 0.05544779, high = 0.09838832),
    tolerance = 0.01
  )
  expect_identical(wcrte_critical_values(wcrte_test(x, statistic = "ks"))[["low"]], -Inf)
})

test_that("a test's p-value is the level at which its statistic is critical", {
  x <- c(0.05, 0.1, 0.22, 0.3, 0.34, 0.5, 0.61)
  results <- list(
    wcrte_test(x, alpha = 3, estimator = "vasicek", window = 3, alternative = "less"),
    wcrte_test(x, estimator = "lstat", positions = "i/(n+1)"),
    wcrte_test(x, scheme = "2,0*5,3"),
    wcrte_test(x, statistic = "ad")
  )
  for (result in results) {
    expect_lt(min(abs(wcrte_critical_values(result, result$p.value) - result$statistic)), 1e-5)
  }
})
