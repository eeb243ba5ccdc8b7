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
  expect_refusal(confint(fit, "shape"), "`parm`")
})

test_that("an analysis holds the parts that the single functions give", {
  set.seed(1)
  analysis <- wcrte_analyze(censored, families = c("weibull", "exponential"), null = pexp, B = 99)
  expect_identical(summary(analysis)$family, c("exponential", "weibull"))
  expect_equal(analysis$fits$weibull, wcrte_fit(censored, "weibull"))
  expect_identical(analysis$null_test, wcrte_gof_test(censored, pexp))
  expect_match(printed(analysis), "5.722271.*stops at the last failure.*Verdict")
})

test_that("the covariance is survreg()'s, carried over to the shape and the scale", {
  model <- field_model()
  params <- weibull_of(model)
  slopes <- rbind(shape = c(0, -params[["shape"]]), scale = c(params[["scale"]], 0))
  expected <- slopes %*% unname(vcov(model)) %*% t(slopes)
  expect_equal(vcov(wcrte_fit(pooled, "weibull")), expected, tolerance = 1e-4)
})

test_that("parameters, quantiles and survival have likelihood intervals", {
  fit <- wcrte_fit(fluid, "exponential")
  rates <- c(confint(fit, "rate", level = 0.9))
  for (rate in rates) {
    drop <- fit$loglik - sum(dexp(fluid, rate, log = TRUE))
    expect_equal(2 * drop, qchisq(0.9, 1), tolerance = 1e-4)
  }
  rates <- c(1 / mean(fluid), rev(rates))
  expect_equal(quantile(fit, 0.1), c(`10%` = qexp(0.1, rates[1])))
  expect_equal(c(quantile(fit, 0.1, level = 0.9)), qexp(0.1, rates), tolerance = 1e-5)
  expect_equal(c(predict(fit, 5, level = 0.9)), exp(-5 * rates), tolerance = 1e-5)
  expect_identical(predict(fit, type = "quantile", p = 0.5), quantile(fit, 0.5))
  expect_identical(rownames(confint(fit, c("rate", "measure"))), c("rate", "WCRTE (alpha = 2)"))
  expect_refusal(quantile(fit, 10), "`probs`")
  expect_refusal(predict(fit), "Give `times`")
})

test_that("a fit simulates lifetimes, and a seed leaves the session's stream alone", {
  fit <- wcrte_fit(fluid, "weibull")
  set.seed(1)
  before <- .Random.seed
  drawn <- simulate(fit, 100, seed = 2)
  expect_identical(.Random.seed, before)
  expect_identical(dim(drawn), c(19L, 100L))
  expect_gt(ks.test(unlist(drawn), pweibull, coef(fit)[[1]], coef(fit)[[2]])$p.value, 0.001)
})

test_that("known parameters are held, and are not counted", {
  fit <- wcrte_fit(fluid, "scipy.stats.weibull_min", known_params = c(c = 1, loc = 0))
  same <- wcrte_fit(fluid, "exponential")
  expect_equal(AIC(fit), AIC(same))
  expect_equal(wcrte_measure(fit), wcrte_measure(same), tolerance = 1e-6)
  row <- broom::tidy(fit, conf.int = TRUE)
  expect_identical(row$term, "scale")
  expect_equal(c(row$conf.high, row$conf.low), 1 / c(confint(same, 1)), tolerance = 1e-5)
  expect_equal(broom::glance(fit)$BIC, BIC(same))
  families <- c("weibull", "scipy.stats.expon")
  both <- wcrte_analyze(fluid, families = families, known_params = list(loc = 0), B = 19)
  expect_equal(both$fits$scipy.stats.expon$aic, same$aic)
})

test_that("a printed fit has the digits that are asked for", {
  fit <- wcrte_fit(fluid, "exponential")
  expect_output(print(fit, digits = 2), sprintf("rate = %s ", signif(1 / mean(fluid), 2)))
})

test_that("an exact test keeps the known parameters of its SciPy family", {
  test <- wcrte_gof_test(
    fluid, "scipy.stats.expon", known_params = list(loc = 0), statistic = "wang"
  )
  expected <- qchisq(c(0.025, 0.975), 2 * length(fluid) - 2)
  expect_equal(unname(wcrte_critical_values(test)), expected)
})
