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

test_that("a test is drawn as probabilities, in a band that holds whole samples", {
  set.seed(1)
  layers <- drawn(wcrte_gof_test(fluid, pexp, 0.1), conf.level = 0.8)
  expect_equal(layers[[1]][c("x", "y")], list(x = (1:19) / 20, y = pexp(fluid, 0.1)))
  samples <- replicate(2000, sort(runif(19)))
  inside <- colSums(samples > layers[[2]]$y & samples < layers[[3]]$y) == 19
  expect_equal(mean(inside), 0.8, tolerance = 0.05)

  fitted <- drawn(wcrte_gof_test(fluid, "weibull", B = 9), conf.level = 0.8)
  expect_lt(mean(fitted[[3]]$y - fitted[[2]]$y), 0.9 * mean(layers[[3]]$y - layers[[2]]$y))
})

test_that("a null density has the area and the mean of its distribution", {
  set.seed(1)
  curves <- list(
    drawn(wcrte_null_distribution(19))[[1]],
    drawn(wcrte_test(fluid / 100, method = "monte_carlo"), "null")[[1]]
  )
  for (curve in curves) {
    expect_equal(sum(curve$y) * diff(curve$x)[1], 0.998, tolerance = 0.001)
    expect_equal(weighted.mean(curve$x, curve$y), 18 / 19 / 12, tolerance = 0.01)
  }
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

test_that("schemes, their ranking and estimates are drawn", {
  expect_equal(drawn(wcrte_scheme("2,0,1"))[[1]]$y, c(2, 0, 1))
  found <- wcrte_search_schemes(7, 6, "A2", top = 2)
  expect_equal(drawn(found)[[1]]$x, rev(found$power))
  curve <- drawn(wcrte_estimate(fluid), alpha = 2:3)[[1]]
  expect_equal(curve$y, c(paper_sum(fluid, 2), paper_sum(fluid, 3)))
})
