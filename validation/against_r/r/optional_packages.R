# Calls of the two packages that Debian does not carry.

vsgoftest_entropy <- function(x, window) {
  suppressWarnings(vsgoftest::entropy.estimate(x, window))
}

bccp_cdf <- function(family) {
  switch(family,
    uniform = quote((x - min) / (max - min)),
    exponential = quote(1 - exp(-rate * x)),
    weibull = quote(1 - exp(-(x / scale)^shape))
  )
}

# The first column holds the uniforms that rtype2 draws, and the second its failure times.
bccp_draw <- function(seed, removals, family, params) {
  set.seed(seed)
  uniforms <- stats::runif(length(removals))
  set.seed(seed)
  drawn <- bccp::rtype2(
    sum(removals + 1), removals, names(params), unlist(params), bccp_cdf(family),
    ub = if (family == "uniform") params$max else Inf
  )
  cbind(uniforms, drawn$X)
}

# Pakyari and Balakrishnan's KS, CvM and AD statistics, in that order.
bccp_statistics <- function(times, removals, family, params) {
  result <- bccp::goftype2(
    data.frame(X = times, R = removals), names(params), unlist(params), bccp_cdf(family),
    pdf = NA # which it asks for, and does not use
  )
  c(result$KS, result$CVM, result$AD)
}
