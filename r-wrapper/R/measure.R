#' The measure of a distribution
#'
#' `wcrte_measure()` is the weighted cumulative residual Tsallis entropy (WCRTE),
#' \deqn{\int_0^\infty x \frac{S(x) - S(x)^\alpha}{\alpha - 1} dx,}{integral of
#' x (S(x) - S(x)^alpha) / (alpha - 1),} where S is the survival function. Its limit at `alpha = 1`
#' is the weighted cumulative residual entropy (WCRE). `wcrte_lower_bound()` is the entropy bound,
#' which never exceeds it. `wcrte_asymptotic_variance()` is the limit of n times the variance of its
#' estimators, for complete samples.
#'
#' @inheritParams wcrte_distribution
#' @param alpha Tsallis orders, each greater than 0.
#' @param method `"quadrature"` passes over the closed forms that `"auto"` uses.
#' @return One number for each order; `Inf` where the integral diverges.
#' @examplesIf wcrte_available()
#' wcrte_measure("exponential", alpha = c(1, 2))
#' wcrte_measure("pweibull", shape = 2, scale = 3)
#' wcrte_measure(wcrte_fit(insulating_fluid, "weibull"))
#' wcrte_lower_bound("uniform")
#' wcrte_asymptotic_variance("uniform")
#' @export
wcrte_measure <- function(distribution, ..., alpha = 2, method = "auto") {
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  ask("functional", list(
    name = "measure", distribution = distribution, alpha = alpha, method = method
  ))
}

#' @rdname wcrte_measure
#' @export
wcrte_lower_bound <- function(distribution, ..., alpha = 2) {
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  ask("functional", list(name = "lower_bound", distribution = distribution, alpha = alpha))
}

#' @rdname wcrte_measure
#' @export
wcrte_asymptotic_variance <- function(distribution, ..., alpha = 2) {
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  ask("functional", list(name = "asymptotic_variance", distribution = distribution, alpha = alpha))
}
