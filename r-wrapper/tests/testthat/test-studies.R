test_that("power has its check values, over a labelled grid", {
  table <- wcrte_power(list(a = 20, b = wcrte_scheme("5,0*9")), c(early = "A1.5", "B2"))
  expect_identical(table$against, rep(c("early", "B2"), 2))
  expect_identical(table$scheme, rep(c(NA, "5,0*9"), each = 2))
  expect_equal(table$power[1:2], c(0.317357, 0.501945), tolerance = 1e-5)
  expect_equal(wcrte_power(20, "pbeta", 1, 1.5)$power, 0.317357, tolerance = 1e-5)
  expect_equal(wcrte_power(20, function(x) 1 - (1 - x)^1.5)$power, 0.317357, tolerance = 1e-5)
  expect_equal(wcrte_power(9, pexp, null = pexp, significance = 0.1)$power, 0.1, tolerance = 1e-4)
})

test_that("the sample size is the first to reach the power", {
  n <- wcrte_sample_size("A2", power = 0.5)$n
  expect_identical(wcrte_power(n - 1:0, "A2")$power >= 0.5, c(FALSE, TRUE))
})

test_that("the empirical estimator is short by one part in n", {
  expect_equal(wcrte_compare_estimators(10, pexp, estimator = "empirical")$bias, -0.75 / 10)
})

test_that("the search ranks every scheme by its power", {
  schemes <- c("2,0*2", "0,2,0", "0*2,2", "1*2,0", "1,0,1", "0,1*2")
  powers <- wcrte_power(schemes, "A2")$power
  found <- wcrte_search_schemes(5, 3, "A2", top = NULL)
  expect_identical(found$scheme, schemes[order(-powers)])
})
