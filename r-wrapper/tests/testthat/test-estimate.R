test_that("estimates are the paper's sums", {
  expect_equal(coef(wcrte_estimate(fluid, alpha = 3)), paper_sum(fluid, 3))
  expect_equal(wcrte_estimate(insulating_fluid)$value, 218.2337, tolerance = 1e-6)
  expect_equal(sum(wcrte_weights(19, 0.5) * fluid^2), paper_sum(fluid, 0.5))
  expect_equal(
    wcrte_estimate(fluid, estimator = "lstat", positions = "i/(n+1)")$value,
    mean(fluid^2 * (2 * (1:19) / 20 - 1)) / 2
  )
})

test_that("every form of a censored sample gives one estimate", {
  at_risk <- rev(cumsum(rev(censored$removals + 1)))
  expected <- paper_sum(censored$time, survival = cumprod(at_risk / (at_risk + 1))[-8])
  surv <- with(censored_units, survival::Surv(time, status))
  forms <- list(censored, censored_units, cbind(censored_units, id = letters[1:19]), surv)
  for (x in forms) {
    expect_equal(wcrte_estimate(x)$value, expected)
  }
  for (scheme in list(censored$removals, "0*2,3,0,3,0*2,5", wcrte_scheme(censored$removals))) {
    expect_equal(wcrte_estimate(censored$time, scheme = scheme)$value, expected)
  }
  expect_match(printed(wcrte_estimate(surv)), "stops at the last failure, 7.35.*wcrte_fit\\(")
})

test_that("a standard error that may be too small says so", {
  expect_match(printed(wcrte_estimate(fluid, alpha = 0.5)), "Note: .*variance is infinite")
})

test_that("several samples lie in the columns or the rows", {
  x <- as.matrix(trees)
  expected <- apply(x, 2, paper_sum)
  expect_equal(wcrte_estimate(x)$value, expected)
  expect_equal(wcrte_estimate(trees)$value, expected)
  expect_equal(wcrte_estimate(t(x), margin = 1)$value, expected)
  expect_identical(rownames(summary(wcrte_estimate(x))), colnames(x))
  expect_identical(wcrte_estimate(cbind(1:4, c(1:3, NA)), na.rm = TRUE)$n, 4:3)
  expect_refusal(wcrte_estimate(x, margin = 3), "`margin`")
})

test_that("simulated ends come with their errors, row by row", {
  estimate <- wcrte_estimate(trees)
  set.seed(1)
  errors <- attr(confint(estimate), "simulation_errors")
  set.seed(1)
  alone <- attr(confint(wcrte_estimate(trees$Volume)), "simulation_errors")
  expect_equal(c(alone), unname(errors["Volume", ]))
  set.seed(1)
  one <- attr(confint(estimate, "Height"), "simulation_errors")
  expect_identical(one, errors["Height", , drop = FALSE])
  expect_null(attr(confint(estimate, "Height", method = "log"), "simulation_errors"))
})

test_that("confint() has R's layout and both names for the level", {
  estimate <- wcrte_estimate(trees)
  interval <- confint(estimate, "Height", level = 0.9, method = "asymptotic")
  expect_identical(dimnames(interval), list("Height", c("5 %", "95 %")))
  expect_equal(c(interval), estimate$value[[2]] + qnorm(c(.05, .95)) * estimate$standard_error[[2]])
  expect_identical(confint(estimate, 2, conf.level = 0.9, method = "asymptotic"), interval)
  expect_refusal(confint(estimate, level = 0.9, conf.level = 0.9), "not both")
  expect_refusal(confint(estimate, levl = 0.9), "`levl`")
  expect_refusal(confint(estimate, "Width", method = "log"), "`parm`")
})
