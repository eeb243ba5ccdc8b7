# Kolmogorov-Smirnov, Cramer-von Mises and Anderson-Darling tests.

classical_test <- function(name, x, cdf = "punif", params = list()) {
  test <- switch(name,
    # Left to itself, ks.test turns asymptotic from n = 100 and with ties.
    ks = function(...) suppressWarnings(stats::ks.test(..., exact = TRUE)),
    cvm = goftest::cvm.test,
    ad = goftest::ad.test
  )
  result <- do.call(test, c(list(x, cdf), params))
  c(result$statistic, result$p.value)
}

# The definition on log F and log S, which stay finite where F rounds to 0 or 1.
anderson_darling_from_logs <- function(x, cdf, params) {
  x <- sort(x)
  log_cdf <- do.call(cdf, c(list(x, log.p = TRUE), params))
  log_survival <- do.call(cdf, c(list(x, log.p = TRUE, lower.tail = FALSE), params))
  -length(x) - mean((2 * seq_along(x) - 1) * (log_cdf + rev(log_survival)))
}

# The complete uniform sample that has the same normalised spacings as a censored one.
complete_equivalent <- function(u, removals) {
  at_risk <- rev(cumsum(rev(removals + 1)))
  exponentials <- at_risk * diff(c(0, -log1p(-u)))
  -expm1(-cumsum(exponentials / rev(seq_along(u))))
}
