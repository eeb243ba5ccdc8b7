test_that("a censored fit is survreg()'s", {
  model <- survival::survreg(survival::Surv(time, status) ~ 1, censored_units)
  fit <- wcrte_fit(censored, "weibull")
  expect_equal(coef(fit), c(shape = 1 / model$scale, scale = exp(coef(model)[[1]])))
  expect_equal(AIC(fit), AIC(model))
  expect_equal(BIC(fit), -2 * model$loglik[1] + 2 * log(19))
  expect_identical(rownames(summary(fit)), c("shape", "scale"))
  expect_output(print(fit), "weibull family")
})

test_that("the fitted measure has a profile likelihood interval", {
  fit <- wcrte_fit(fluid, "exponential")
  expect_equal(wcrte_measure(fit), 0.75 * mean(fluid)^2)
  # The measure at alpha = 1 is 2 / rate^2.
  for (rate in sqrt(2 / confint(fit, level = 0.9, alpha = 1))) {
    drop <- fit$loglik - sum(dexp(fluid, rate, log = TRUE))
    expect_equal(2 * drop, qchisq(0.9, 1), tolerance = 1e-4)
  }
  expect_refusal(confint(fit, "rate"), "`parm`")
})

test_that("an analysis holds the parts that the single functions give", {
  set.seed(1)
  analysis <- wcrte_analyze(censored, families = c("weibull", "exponential"), null = pexp, B = 99)
  expect_identical(summary(analysis)$family, c("exponential", "weibull"))
  expect_equal(analysis$fits$weibull, wcrte_fit(censored, "weibull"))
  expect_identical(analysis$null_test, wcrte_gof_test(censored, pexp))
  expect_match(printed(analysis), "5.722271.*stops at the last failure.*Verdict")
})
