#' The measure of a distribution
#'
#' `wcrte_measure()` is the weighted cumulative residual Tsallis entropy (WCRTE),
#' \deqn{\int_0^\infty x \frac{S(x) - S(x)^\alpha}{\alpha - 1} dx,}{integral of
#' x (S(x) - S(x)^alpha) / (alpha - 1),} where S is the survival function. Its limit at `alpha = 1`
#' is the weighted cumulative residual entropy (WCRE). `wcrte_lower_bound()` is the entropy bound,
#' which never exceeds it. `wcrte_asymptotic_variance()` is the limit of n times the variance of its
#' estimators, for complete samples.
#'
#' `weight`, `kind`, `age` and `until` give the other members of the family: the integral of
#' x^`weight` in place of x, with F in place of S for a past measure, among the units that outlived
#' `age`, and up to `until`.
#'
#' @inheritParams wcrte_distribution
#' @param alpha Tsallis orders, each greater than 0.
#' @param method `"quadrature"` passes over the closed forms that `"auto"` uses.
#' @param weight The p of the weight x^p, at least 0. The paper's is 1, and 0 gives CRTE and CRE.
#' @param kind `"residual"`, or `"past"` to put the distribution function in the place of S.
#' @param age Measure only the units that outlived this age: the dynamic measure.
#' @param until The time at which the integral ends.
#' @return One number for each order; `Inf` where the integral diverges.
#' @examplesIf wcrte_available()
#' wcrte_measure("exponential", alpha = c(1, 2))
#' wcrte_measure("pweibull", shape = 2, scale = 3)
#' wcrte_measure(wcrte_fit(insulating_fluid, "weibull"))
#' wcrte_measure("exponential", weight = 0, age = 1, until = 5)
#' wcrte_lower_bound("uniform")
#' wcrte_asymptotic_variance("uniform")
#' @export
wcrte_measure <- function(distribution, ..., alpha = 2, method = "auto", weight = 1,
                          kind = "residual", age = NULL, until = NULL) {
  own <- supplied("weight", "kind", "age", "until")
  fixed <- list(name = "measure", alpha = alpha, method = method)
  functional(fixed, distribution, list(...), own, parent.frame())
}

#' @rdname wcrte_measure
#' @export
wcrte_lower_bound <- function(distribution, ..., alpha = 2, weight = 1, kind = "residual") {
  fixed <- list(name = "lower_bound", alpha = alpha)
  functional(fixed, distribution, list(...), supplied("weight", "kind"), parent.frame())
}

#' @rdname wcrte_measure
#' @export
wcrte_asymptotic_variance <- function(distribution, ..., alpha = 2, weight = 1, kind = "residual") {
  fixed <- list(name = "asymptotic_variance", alpha = alpha)
  functional(fixed, distribution, list(...), supplied("weight", "kind"), parent.frame())
}

functional <- function(fixed, distribution, dots, own, env) {
  given <- split_arguments(distribution, dots, own, env, takes_options = FALSE)
  distribution <- as_distribution(distribution, given$params, env, "distribution")
  ask("functional", c(fixed, list(distribution = distribution), given$options))
}
