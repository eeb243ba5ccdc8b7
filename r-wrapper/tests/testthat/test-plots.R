# The coordinates of the points and lines on the page.
drawn <- function(result, ...) {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  plot(result, ...)
  calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  lapply(Filter(function(call) call[[1]]$name == "C_plotXY", calls), `[[`, 2)
}

test_that("a fit is drawn as its survival curve over the data", {
  layers <- drawn(wcrte_fit(fluid, "exponential"), xlab = "Minutes")
  expect_equal(layers[[1]]$y, (19:1) / 20)
  expect_equal(layers[[2]]$y, exp(-layers[[2]]$x / mean(fluid)))
})

test_that("a test is drawn as probabilities", {
  points <- drawn(wcrte_gof_test(fluid, pexp, 0.1))[[1]]
  expect_equal(points[c("x", "y")], list(x = (1:19) / 20, y = pexp(fluid, 0.1)))
})

test_that("a table is drawn as one curve for each case", {
  powers <- wcrte_power(c(20, 10), c("A1.5", "B2"))
  expect_equal(drawn(powers)[[3]]$y, rev(powers$power[powers$against == "B2"]))
  errors <- wcrte_compare_estimators(7, "uniform", estimator = c("empirical", "vasicek"))
  layers <- drawn(errors)
  expect_equal(layers[[2]]$y, rep(errors$mse[1], 2))
  expect_equal(unique(layers[[3]]$y), errors$mse[-1])
  expect_refusal(plot(powers["against"]), "columns")
})

test_that("schemes and null distributions are drawn", {
  expect_equal(drawn(wcrte_scheme("2,0,1"))[[1]]$y, c(2, 0, 1))
  curve <- drawn(wcrte_null_distribution(20))[[1]]
  expect_equal(approx(curve$x, curve$y, 0.05544779)$y, 0.025, tolerance = 0.01)
})
