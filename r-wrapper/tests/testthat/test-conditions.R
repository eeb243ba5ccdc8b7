test_that("errors are classed, and belong to the user's call", {
  error <- tryCatch(wcrte_fit(c(4, 4, 4), "weibull", scheme = c(0, 0, 2)), error = identity)
  expect_s3_class(error, c("wcrte_fit_error", "wcrte_error", "error", "condition"), exact = TRUE)
  expect_identical(error$call, quote(wcrte_fit(c(4, 4, 4), "weibull", scheme = c(0, 0, 2))))
  expect_match(conditionMessage(error), "^No maximum likelihood estimate")

  inner <- tryCatch(wcrte_weights(wcrte_scheme(-1)), error = identity)
  expect_identical(inner$call, quote(wcrte_scheme(-1)))
})

test_that("messages use R's names and notation", {
  x <- (1:5) / 6
  expect_refusal(wcrte_test(x, B = 0), "`B` must")
  expect_refusal(wcrte_test(c(x, NA)), "`na.rm = TRUE`")
  expect_refusal(wcrte_test(x * 10), "`wcrte_gof_test()`")
  expect_refusal(wcrte_test(x, alternative = "both"), "\"two.sided\"")
  expect_refusal(wcrte_estimate(x, alpha = 1:2), "not c(1, 2)")
  expect_refusal(confint(wcrte_estimate(x), level = 95), "`level` must")
  expect_refusal(confint(wcrte_estimate(x), conf.level = 95), "`conf.level` must")
  expect_refusal(qwcrte(2, 10, lower.tail = FALSE), "`p` must lie in [0, 1], but holds 2")
  expect_refusal(pwcrte(0.1, c(1, 0, 2)), "`wcrte_scheme()`")
  expect_refusal(rprogressive(-1, "0*3"), "`nsim`")
})

test_that("warnings are classed, and come at every call", {
  tied <- c(0.2, 0.2, 0.4, 0.6, 0.7, 0.9)
  expect_warning(wcrte_test(tied), "ties", class = "wcrte_ties_warning")
  expect_warning(result <- wcrte_test(tied), class = "wcrte_warning")
  expect_match(printed(result), "Note: `x` has ties")
  expect_warning(wcrte_test(tied[-1], alpha = 0.05), class = "wcrte_order_warning")
})

test_that("a message that is a warning and a note is shown once, and never lost", {
  script <- withr::local_tempfile(lines = c(
    "library(wcrte)",
    "options(warn = 1)",
    "tied <- c(0.2, 0.2, 0.4, 0.6, 0.7, 0.9)",
    "lots <- data.frame(time = 1:6, lot = c('a', 'b'))",
    "step <- function() message('=====')",
    "(result <- wcrte_test(tied)); step()",
    "result; step()",
    "suppressWarnings(wcrte_test(tied)); step()",
    "writeLines(capture.output(wcrte_test(tied))); step()",
    "wcrte_fit(lots, 'exponential'); step()",
    "for (i in 1:2) print(wcrte_test(tied)); step()",
    "lapply(list(tied, tied[-1]), wcrte_test); step()",
    "options(warn = -1); wcrte_test(tied)"
  ))
  lines <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, stderr = TRUE)
  steps <- split(lines, cumsum(lines == "====="))
  count <- function(pattern) unname(vapply(steps, function(step) sum(grepl(pattern, step)), 0))
  expect_identical(count("^Warning"), c(1, 0, 0, 1, 1, 2, 1, 0))
  expect_identical(count("Note: .*(ties|lot)"), c(0, 1, 1, 1, 0, 2, 1, 1))
})
