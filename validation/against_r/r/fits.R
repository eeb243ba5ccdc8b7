# Censored fits. Each returns the log-likelihood, the parameters, and then their standard errors.

one_row_per_unit <- function(times, removals) {
  data.frame(
    time = c(times, rep(times, removals)),
    failed = rep(c(1, 0), c(length(times), sum(removals)))
  )
}

survreg_fit <- function(times, removals, family, tolerance) {
  # From its own start, survreg fails to converge on some Rayleigh fits.
  start <- if (family == "rayleigh") log(max(times))
  model <- survival::survreg(
    survival::Surv(time, failed) ~ 1, one_row_per_unit(times, removals),
    dist = family, init = start,
    control = survival::survreg.control(maxiter = 500, rel.tolerance = tolerance)
  )
  mu <- unname(stats::coef(model))
  params <- switch(family,
    exponential = exp(-mu),
    rayleigh = exp(mu) / sqrt(2),
    lognormal = c(mu, model$scale),
    c(1 / model$scale, exp(mu))
  )
  # survreg's variances are of mu and of the logarithm of its scale.
  errors <- sqrt(diag(stats::vcov(model)))
  errors <- if (family == "lognormal") errors * c(1, params[2]) else rev(errors) * params
  c(model$loglik[2], params, errors)
}

gamma_fit <- function(times, removals, tolerance) {
  # optim needs parameters of ordinary size, so the unit is the mean time on test for a failure.
  unit <- sum(times * (removals + 1)) / length(times)
  units <- one_row_per_unit(times / unit, removals)
  bounds <- data.frame(left = units$time, right = ifelse(units$failed == 1, units$time, NA))
  model <- suppressWarnings(fitdistrplus::fitdistcens(
    bounds, "gamma",
    start = list(shape = 1, rate = 1), control = list(reltol = tolerance, maxit = 10000)
  ))
  rescale <- c(1, 1 / unit)
  c(model$loglik - length(times) * log(unit), model$estimate * rescale, model$sd * rescale)
}
