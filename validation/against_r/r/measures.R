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

# `breaks` runs from one limit of the integral to the other. It starts at the age, if there is one.
integrated_measure <- function(family, params, alpha, breaks, tolerance, weight = 1,
                               kind = "residual") {
  logs <- log_survival(family, params)
  integrand <- function(x) {
    s <- logs(x) - logs(breaks[1])
    if (kind == "past") s <- ifelse(s > -1, log(-expm1(s)), log1p(-exp(s)))
    term <- if (alpha == 1) -exp(s) * s else (expm1(s) - expm1(alpha * s)) / (alpha - 1)
    far <- s < -1 & alpha != 1
    term[far] <- (exp(s[far]) - exp(alpha * s[far])) / (alpha - 1)
    x^weight * ifelse(is.finite(s), term, 0)
  }
  pieces <- Map(function(from, to) {
    stats::integrate(integrand, from, to, rel.tol = tolerance, abs.tol = 0)$value
  }, utils::head(breaks, -1), breaks[-1])
  sum(unlist(pieces))
}
