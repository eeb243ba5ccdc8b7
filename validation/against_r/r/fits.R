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
  survreg_summary(model, family)
}

survreg_summary <- function(model, family) {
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

# The same from rows with counts. A survivor has an infinite upper end.

as_bounds <- function(lower, upper) {
  data.frame(left = ifelse(lower > 0, lower, NA), right = ifelse(is.finite(upper), upper, NA))
}

survreg_rows <- function(lower, upper, counts, family, tolerance) {
  bounds <- as_bounds(lower, upper)
  bounds$lifetimes <- if (all(lower == upper | is.infinite(upper))) {
    survival::Surv(lower, is.finite(upper))
  } else {
    survival::Surv(bounds$left, bounds$right, type = "interval2")
  }
  # Under heavy censoring survreg diverges from its own start, but not from the exponential fit.
  mean_life <- sum(counts * ifelse(is.finite(upper), upper, lower)) / sum(counts[is.finite(upper)])
  model <- survival::survreg(
    lifetimes ~ 1, bounds,
    weights = counts, dist = family,
    init = c(log(mean_life), if (!family %in% c("exponential", "rayleigh")) 0),
    control = survival::survreg.control(maxiter = 500, rel.tolerance = tolerance)
  )
  survreg_summary(model, family)
}

ppareto1 <- function(q, shape, scale) 1 - pmin(1, (scale / q)^shape)
dpareto1 <- function(x, shape, scale) ifelse(x < scale, 0, shape / x * (scale / x)^shape)

# For times of ordinary size. It gives no standard errors.
fitdistcens_rows <- function(lower, upper, counts, family, tolerance) {
  bounds <- as_bounds(lower, upper)[rep(seq_along(counts), counts), ]
  start <- switch(family,
    gamma = list(shape = 1, rate = 1),
    pareto = list(shape = 1, scale = min(upper) / 2)
  )
  # A second run starts Nelder and Mead's simplex afresh, in case it had collapsed.
  for (run in 1:2) {
    model <- suppressWarnings(fitdistrplus::fitdistcens(
      bounds, if (family == "pareto") "pareto1" else family,
      start = start, control = list(reltol = tolerance, maxit = 10000)
    ))
    start <- as.list(model$estimate)
  }
  c(model$loglik, model$estimate)
}
