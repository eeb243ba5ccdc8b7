#' Fit a lifetime family
#'
#' Fits by maximum likelihood, to a complete or progressively censored sample.
#'
#' @inheritParams wcrte_sample
#' @param family `"exponential"`, `"rayleigh"`, `"weibull"`, `"lognormal"`, `"loglogistic"`,
#'   `"gamma"` or `"pareto"`.
#' @return A list of class `wcrte_fit`, with `params`, their `standard_errors` (`NaN` for Pareto's
#'   scale, which is not regular), `loglik`, `aic` and the fitted `distribution`. As in
#'   [survival::survreg()], `loglik` leaves out the scheme's constant. There are methods for
#'   `coef()`, `logLik()`, `nobs()`, `summary()` and `plot()`.
#' @seealso [wcrte_measure()] for the fitted measure, and [confint.wcrte_fit()] for its interval.
#' @examplesIf wcrte_available()
#' fit <- wcrte_fit(insulating_fluid_censored, "weibull")
#' fit
#' wcrte_measure(fit)
#' plot(fit)
#' @export
wcrte_fit <- function(x, family, scheme = NULL, na.rm = FALSE) {
  ask("fit", c(sample_arguments(x, scheme, na.rm), list(family = family)))
}

#' @export
print.wcrte_fit <- function(x, digits = getOption("digits"), ...) {
  say("Maximum likelihood fit of the ", x$family, " family (", design_text(x$n, x$r, x$scheme), ")")
  print(summary(x), digits = digits)
  say(sprintf("log-likelihood %.4f, AIC %.4f", x$loglik, x$aic))
  invisible(x)
}

#' @export
summary.wcrte_fit <- function(object, ...) {
  data.frame(estimate = object$params, standard_error = object$standard_errors)
}

#' @export
coef.wcrte_fit <- function(object, ...) {
  object$params
}

#' @export
logLik.wcrte_fit <- function(object, ...) {
  structure(object$loglik, df = length(object$params), nobs = object$n, class = "logLik")
}

#' @export
nobs.wcrte_fit <- function(object, ...) {
  object$n
}
