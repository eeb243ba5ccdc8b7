test_that("doubles cross both ways without losing a bit", {
  x <- c(0, 5e-324, 1 / 3, 1 + 2^-52, pi, 1e300)
  expect_identical(wcrte_sample(rev(x)), data.frame(time = x))
})

test_that("an integer NA is missing, not the least integer", {
  expect_refusal(wcrte_estimate(c(1L, NA, 3L)), "missing value")
  expect_equal(wcrte_estimate(c(1L, NA, 3L, 7L), na.rm = TRUE)$value, paper_sum(c(1, 3, 7)))
  expect_refusal(wcrte_scheme(c(1L, NA)), "entry 2 is NA")
  expect_refusal(wcrte_weights(NA_integer_), "not NA")
})

test_that("a logical NA is not TRUE", {
  expect_refusal(wcrte_estimate(c(NA, NA)), "missing value")
  expect_refusal(wcrte_estimate(c(1, NA, 3), na.rm = NA), "`na.rm` must be TRUE or FALSE")
  expect_error(
    wcrte_sample(data.frame(time = 1:3, status = c(TRUE, NA, TRUE))), "status",
    class = "wcrte_input_error"
  )
  expect_identical(
    wcrte_sample(data.frame(time = c(1, 2, 2), status = c(TRUE, TRUE, FALSE)))$removals, 0:1
  )
})

test_that("what is not a number is refused", {
  expect_refusal(wcrte_estimate(factor(c(10, 20, 30))), "factor")
  expect_refusal(wcrte_estimate(iris), "`x[\"Species\"]`")
  expect_refusal(wcrte_estimate(c("1", "2")), "text")
  expect_refusal(wcrte_estimate(c(TRUE, FALSE)), "logical values")
  expect_refusal(wcrte_estimate(as.Date("2020-01-01") + 1:3), "class Date")
  expect_refusal(wcrte_estimate(1:3 + 1i), "type complex")
  expect_refusal(wcrte_estimate(list(1:3, 4:6)), "is a list")
  expect_refusal(wcrte_estimate(censored$misspelt), "is NULL")
  expect_refusal(wcrte_estimate(1:3, estimator = NA_character_), "missing value")
})

test_that("a vector of one value stays a vector", {
  expect_identical(wcrte_scheme(4)$n, 5L)
  expect_equal(wcrte_from_uniforms(0.5, 4, "exponential"), log(2) / 5)
  expect_identical(wcrte_censor(3, 0), 3)
  expect_refusal(wcrte_estimate(3), "at least 2")
})

test_that("a double serves as a count only if it is whole", {
  expect_identical(wcrte_estimate(fluid, estimator = "vasicek", window = 1)$window, 1L)
  expect_refusal(wcrte_estimate(fluid, estimator = "vasicek", window = 1.5), "not 1.5")
})

test_that("large integers neither overflow nor wrap", {
  expect_equal(wcrte_estimate(c(20000L, 50000L, 90000L))$value, paper_sum(c(2e4, 5e4, 9e4)))
  scheme <- wcrte_scheme(c(0, 3e9))
  expect_identical(scheme$n, 3e9 + 2)
  expect_identical(summary(scheme)$at_risk, 3e9 + 2:1)
  expect_output(print(scheme), "n = 3000000002")
})

test_that("tables are ordinary data frames, with NA where an option does not apply", {
  table <- wcrte_compare_estimators(5, "uniform", estimator = c("empirical", "vasicek"))
  expect_identical(table$window, c(NA, 1L, 2L))
  expect_identical(table$scheme, rep(NA_character_, 3))
  expect_identical(table$estimator, c("empirical", "vasicek", "vasicek"))
  expect_type(table$best_window, "logical")
  expect_identical(wcrte_power(10, "A2")$standard_error, NA_real_)
})

test_that("set.seed() governs every random result", {
  draws <- list(
    function() rprogressive(2, "1,0,2"),
    function() wcrte_censor(1:30, "20,0*9"),
    function() confint(wcrte_estimate(fluid), B = 99),
    function() wcrte_gof_test(fluid, "weibull", B = 99),
    function() wcrte_power(10, "A2", statistic = "ks", B = 999),
    function() wcrte_compare_estimators(5, "uniform", method = "monte_carlo", B = 99),
    function() wcrte_analyze(fluid, families = "exponential", B = 99)
  )
  for (draw in draws) {
    set.seed(1)
    first <- draw()
    second <- draw()
    set.seed(1)
    expect_identical(draw(), first)
    expect_false(identical(second, first))
  }
})
