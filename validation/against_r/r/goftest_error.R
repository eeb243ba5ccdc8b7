# The error of goftest's null distributions, measured without wcrte.

goftest_tail <- function(name, q, n) {
  switch(name,
    cvm = goftest::pCvM(q, n, lower.tail = FALSE),
    ad = goftest::pAD(q, n, lower.tail = FALSE)
  )
}

simulate_statistic <- function(name, n, count, seed) {
  set.seed(seed)
  total <- if (name == "cvm") 1 / (12 * n) else -n
  u <- 1
  for (i in n:1) {
    # Given the larger ones, the i-th order statistic is the largest of i uniforms below them.
    u <- u * stats::runif(count)^(1 / i)
    middle <- (i - 0.5) / n
    total <- total + switch(name,
      cvm = (u - middle)^2,
      ad = -2 * (middle * log(u) + (1 - middle) * log1p(-u))
    )
  }
  total
}

count_exceedances <- function(name, q, n, count, seed) {
  values <- simulate_statistic(name, n, count, seed)
  vapply(q, function(point) sum(values > point), 0)
}

largest_goftest_error <- function(name, n, count, seed) {
  levels <- seq(0.0005, 0.9995, by = 0.0005)
  q <- stats::quantile(simulate_statistic(name, n, count, seed), levels, names = FALSE)
  max(abs(goftest_tail(name, q, n) - (1 - levels)))
}

# ad.test starts from a fitted curve for the limiting law, which goftest can also compute exactly.
fast_limit_error <- function() {
  q <- seq(0.25, 10, by = 0.005)
  max(abs(goftest::pAD(q, fast = TRUE) - goftest::pAD(q, fast = FALSE)))
}
