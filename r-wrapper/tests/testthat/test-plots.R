test_that("a fit is drawn as its survival curve over the Kaplan-Meier curve", {
  layers <- drawn(wcrte_fit(pooled, "exponential"), xlab = "Hours")
  curve <- survival::survfit(survival::Surv(hours, status) ~ 1, field, weights = count)
  expect_equal(unique(layers[[2]]$y), unique(c(1, curve$surv)))
  expect_equal(layers[[3]]$x, sort(field$hours[field$status == 0]))
  rate <- with(field, sum(status * count) / sum(hours * count))
  expect_equal(layers[[4]]$y, exp(-rate * layers[[4]]$x))
})

test_that("a logarithmic time axis spans the data and little more", {
  set.seed(1)
  analysis <- wcrte_analyze(fluid, families = "weibull", B = 19)
  withr::local_pdf(NULL)
  expect_silent(plot(analysis, log = "xy"))
  expect_lt(max(abs(par("usr")[1:2] - log10(range(fluid)))), 0.5)
})

test_that("a Weibull fit is drawn on Weibull paper, inside its band", {
  fit <- wcrte_fit(fluid, "weibull")
  layers <- drawn(fit, which = "probability")
  expect_equal(layers[[2]]$x, fluid)
  expect_equal(cor(layers[[2]]$y, log(-log(1 - (1:19 - 0.5) / 19))), 1)
  expect_equal(cor(log(layers[[3]]$x), layers[[3]]$y), 1)
  expect_true(all(layers[[4]]$x < layers[[3]]$x & layers[[3]]$x < layers[[5]]$x))
})

test_that("the measure is drawn against age, and by group", {
  curve <- drawn(wcrte_estimate(fluid), age = c(1, 5))[[1]]
  expect_equal(curve$y, c(paper_sum(fluid[fluid > 1]), paper_sum(fluid[fluid > 5])))
  curve <- drawn(wcrte_fit(fluid, "exponential"), which = "age", alpha = 1, weight = 0)[[1]]
  expect_equal(curve$y, rep(mean(fluid), length(curve$x)))
  set.seed(1)
  groups <- list(a = 1:30, b = 2 * 1:30)
  expect_equal(drawn(wcrte_compare_groups(groups, B = 199), "ratio")[[1]]$y, c(1, 4))
  layers <- drawn(wcrte_analyze(groups, families = "weibull", B = 19))
  expect_equal(max(layers[[5]]$x), 60)
})

test_that("a randomly censored sample has a band that holds samples like it", {
  set.seed(1)
  stops <- runif(60, 1, 3)
  lifetimes <- rexp(60)
  x <- survival::Surv(pmin(lifetimes, stops), lifetimes < stops)
  layers <- drawn(wcrte_gof_test(x, with_tails, statistic = "km_ks", B = 19), conf.level = 0.99)
  inside <- function(y) all(layers[[2]]$y < y & y < layers[[3]]$y, na.rm = TRUE)
  expect_true(inside(layers[[1]]$y))
  expect_false(inside(layers[[1]]$y^3))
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
    areas <- diff(curve$x) * (curve$y[-1] + head(curve$y, -1)) / 2
    # The axis covers at least the quantiles from 0.001 to 0.999.
    expect_equal(sum(areas), 0.999, tolerance = 0.0011)
    expect_equal(weighted.mean(curve$x[-1] - diff(curve$x) / 2, areas), 18 / 228, tolerance = 0.01)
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
