# The sums of Chakraborty and Nanda's paper, term by term. Alpha = 1 gives those for WCRE.

tsallis_term <- function(s, alpha) {
  if (alpha == 1) ifelse(s > 0, -s * log(s), 0) else (s - s^alpha) / (alpha - 1)
}

# Equation (12).
empirical_sum <- function(x, alpha) {
  n <- length(x)
  sum(diff(sort(x)^2) * tsallis_term(1 - seq_len(n - 1) / n, alpha)) / 2
}

# Equations (14) to (16).
windowed_sum <- function(x, alpha, estimator, m) {
  y <- sort(x)^2
  n <- length(y)
  total <- 0
  for (i in seq_len(n)) {
    weight <- if (i <= m) 1 + (i - 1) / m else if (i <= n - m) 2 else 1 + (n - i) / m
    divisor <- switch(estimator,
      vasicek = 4 * m,
      ebrahimi = 2 * m * weight,
      modified = m * weight^2
    )
    spacing <- y[min(i + m, n)] - y[max(i - m, 1)]
    total <- total + spacing * tsallis_term(1 - i / n, alpha) / divisor
  }
  total
}

# Equations (17), (18) and (22), with positions i / denominator.
lstat_sum <- function(x, alpha, denominator) {
  s <- 1 - seq_along(x) / denominator
  score <- if (alpha == 1) -(1 + log(s)) else (1 - alpha * s^(alpha - 1)) / (alpha - 1)
  mean(sort(x)^2 * score) / 2
}

# Not in the paper: the U-statistic, over every subset of alpha values.
unbiased_sum <- function(x, alpha) {
  (mean(x^2) - mean(utils::combn(x, alpha, min)^2)) / (2 * (alpha - 1))
}

# Equation (23), summed to r - 1.
censored_sum <- function(x, alpha, removals) {
  r <- length(x)
  beta <- vapply(seq_len(r), function(i) {
    later <- sum(removals[(r - i + 1):r])
    (i + later) / (1 + i + later)
  }, 0)
  survival <- vapply(seq_len(r - 1), function(i) prod(beta[(r - i + 1):r]), 0)
  sum(diff(x^2) * tsallis_term(survival, alpha)) / 2
}

# The other members of the family put x^weight for x, and a past one puts F for S.
# An estimator is the integral of x^weight k over the steps of a curve that reaches `positions`.
member_sum <- function(x, alpha, weight, kind, positions) {
  x <- sort(x)
  total <- 0
  for (i in seq_len(length(x) - 1)) {
    share <- if (kind == "past") positions[i] else 1 - positions[i]
    width <- (x[i + 1]^(weight + 1) - x[i]^(weight + 1)) / (weight + 1)
    total <- total + width * tsallis_term(share, alpha)
  }
  total
}

member_lstat_sum <- function(x, alpha, weight, kind) {
  positions <- seq_along(x) / (length(x) + 1)
  s <- if (kind == "past") positions else 1 - positions
  score <- if (alpha == 1) -(1 + log(s)) else (1 - alpha * s^(alpha - 1)) / (alpha - 1)
  mean(sort(x)^(weight + 1) * if (kind == "past") -score else score) / (weight + 1)
}

member_unbiased_sum <- function(x, alpha, weight, kind) {
  y <- x^(weight + 1) / (weight + 1)
  extreme <- mean(utils::combn(y, alpha, if (kind == "past") max else min))
  abs(mean(y) - extreme) / (alpha - 1)
}

# E(U) at each failure of a progressive scheme.
expected_positions <- function(removals) {
  at_risk <- rev(cumsum(rev(removals + 1)))
  1 - cumprod(at_risk / (at_risk + 1))
}
