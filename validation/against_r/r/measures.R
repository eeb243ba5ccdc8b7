# The measure, by numerical integration of its definition.

log_survival <- function(family, p) {
  stems <- c(
    uniform = "unif", exponential = "exp", weibull = "weibull", lognormal = "lnorm",
    gamma = "gamma", beta = "beta"
  )
  if (family %in% names(stems)) {
    cdf <- paste0("p", stems[[family]])
    return(function(x) do.call(cdf, c(list(x, lower.tail = FALSE, log.p = TRUE), p)))
  }
  switch(family,
    rayleigh = function(x) -(x / p$scale)^2 / 2,
    loglogistic = function(x) -log1p((x / p$scale)^p$shape),
    pareto = function(x) p$shape * log(p$scale / x),
    A = function(x) p$j * log1p(-x),
    B = function(x) log(ifelse(x < 0.5, 1 - 2^(p$j - 1) * x^p$j, 2^(p$j - 1) * (1 - x)^p$j)),
    C = function(x) log(0.5 - sign(x - 0.5) * 2^(p$j - 1) * abs(x - 0.5)^p$j)
  )
}

# `breaks` runs from one end of the support to the other.
integrated_measure <- function(family, params, alpha, breaks, tolerance) {
  logs <- log_survival(family, params)
  integrand <- function(x) {
    s <- logs(x)
    x * if (alpha == 1) -exp(s) * s else (exp(s) - exp(alpha * s)) / (alpha - 1)
  }
  pieces <- Map(function(from, to) {
    stats::integrate(integrand, from, to, rel.tol = tolerance, abs.tol = 0)$value
  }, utils::head(breaks, -1), breaks[-1])
  sum(unlist(pieces))
}
