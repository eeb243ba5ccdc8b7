test_that("auto takes the spline test for overlapping intervals, which then works as any other", {
  set.seed(1)
  x <- rweibull(40, 1.5, 10)
  seen <- survival::Surv(x * runif(40, 0.6, 1), x + runif(40), type = "interval2")
  result <- wcrte_gof_test(seen, "weibull", statistic = "auto")
  expect_identical(result$name, "spline")
  scale <- result$options$correction
  expect_equal(result$p.value, pchisq(unname(result$statistic) / scale, 2, lower.tail = FALSE))
  expect_equal(wcrte_critical_values(result)[["high"]], qchisq(0.95, 2) * scale)
  expect_output(print(result), "2 degrees of freedom")
  expect_error(wcrte_gof_test(seen, "weibull"), 'statistic = "spline"')
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(result))
  expect_silent(plot(result, which = "null"))
})

test_that("the plot has points only where they were observed", {
  set.seed(1)
  x <- rweibull(40, 1.5, 10)
  shown <- function(...) {
    test <- wcrte_gof_test(x, "weibull", statistic = "spline", ...)
    withr::local_pdf(NULL)
    grDevices::dev.control("enable")
    plot(test, conf.level = NULL)
    unlist(lapply(grDevices::recordPlot()[[1]], function(call) Filter(is.character, call[[2]])))
  }
  expect_true(all(c("l", "Probability under the null") %in% shown()))
  expect_true(all(c("p", "Observed probability") %in% shown(method = "monte_carlo", B = 19)))
})
