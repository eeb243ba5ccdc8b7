# The likelihood of units that enter late, written out. Returns its maximum and the parameters.
entry_fit <- function(lower, upper, count, entry, family, reltol) {
  name <- c(weibull = "weibull", lognormal = "lnorm", gamma = "gamma")[[family]]
  natural <- function(p) if (family == "lognormal") c(p[1], exp(p[2])) else exp(p)
  loglik <- function(p) {
    p <- natural(p)
    at <- function(prefix, x, ...) match.fun(paste0(prefix, name))(x, p[1], p[2], ...)
    alive <- function(x) at("p", x, lower.tail = FALSE)
    seen <- ifelse(lower == upper, at("d", lower), alive(lower) - alive(upper))
    sum(count * log(seen / alive(entry)))
  }
  found <- list(par = c(0.1, 0.1))
  for (round in 1:3) {
    control <- list(fnscale = -1, reltol = reltol, maxit = 5000)
    found <- suppressWarnings(stats::optim(found$par, loglik, control = control))
  }
  c(found$value, natural(found$par))
}
