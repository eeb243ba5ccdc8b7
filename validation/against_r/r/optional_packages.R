# Calls of the two packages that Debian does not carry.

vsgoftest_entropy <- function(x, window) {
  suppressWarnings(vsgoftest::entropy.estimate(x, window))
}

# The first column holds the uniforms that rtype2 draws, and the second its failure times.
bccp_draw <- function(seed, removals, family, params) {
  cdf <- switch(family,
    uniform = quote((x - min) / (max - min)),
    exponential = quote(1 - exp(-rate * x)),
    weibull = quote(1 - exp(-(x / scale)^shape))
  )
  set.seed(seed)
  uniforms <- stats::runif(length(removals))
  set.seed(seed)
  drawn <- bccp::rtype2(
    sum(removals + 1), removals, names(params), unlist(params), cdf,
    ub = if (family == "uniform") params$max else Inf
  )
  cbind(uniforms, drawn$X)
}
