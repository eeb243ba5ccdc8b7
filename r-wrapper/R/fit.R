#' Fit a lifetime family
#'
#' Fits by maximum likelihood, to lifetimes however censored, counted or rounded.
#'
#' @inheritParams wcrte_sample
#' @param family `"exponential"`, `"rayleigh"`, `"weibull"`, `"lognormal"`, `"loglogistic"`,
#'   `"gamma"`, `"pareto"`, `"gengamma"`, `"invgauss"`, `"birnbaum_saunders"`, `"gompertz"`,
#'   `"lomax"` or `"weibull3"`; or any continuous family of SciPy, as in `"scipy.stats.burr12"`.
#' @param known_params The parameters of a SciPy family that are not to be fitted, as a named vector
#'   or list. Lifetimes usually want `c(loc = 0)`.
#' @return A list of class `wcrte_fit`, with `params`, their `standard_errors` (`NaN` for one that
#'   starts the support, such as Pareto's scale), `loglik`, `aic`, the fitted `distribution` and the
#'   `data`. As in [survival::survreg()], `loglik` leaves out a scheme's constant. There are methods
#'   for `coef()`, `vcov()`, `logLik()`, `nobs()` and `summary()`. Groups give a named list of fits.
#' @seealso [predict.wcrte_fit()] for quantiles and survival probabilities, [wcrte_measure()] for
#'   the fitted measure, [confint.wcrte_fit()] for intervals, [wcrte-plots] and [wcrte-tidy].
#' @examplesIf wcrte_available()
#' fit <- wcrte_fit(insulating_fluid_censored, "weibull")
#' fit
#' wcrte_measure(fit)
#' vcov(fit)
#' plot(fit)
#' @export
wcrte_fit <- function(x, family, scheme = NULL, na.rm = FALSE, ..., known_params = NULL,
                      data = NULL, counts = NULL, weights = NULL) {
  refuse_dots(...)
  options <- list(family = family, known_params = as_known_params(known_params))
  for_each_group(c(sample_arguments(), options), function(arguments) ask("fit", arguments))
}

fitted_names <- function(fit) {
  setdiff(names(fit$params), names(fit[["known_params"]]))
}

#' @export
print.wcrte_fit <- function(x, digits = getOption("digits"), ...) {
  print_text(x, x$params, digits)
}

#' @export
vcov.wcrte_fit <- function(object, ...) {
  found <- ask("fit_covariance", list(fit = object))
  structure(found$values, dimnames = list(found$names, found$names))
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
  structure(object$loglik, df = length(fitted_names(object)), nobs = object$n, class = "logLik")
}

#' @export
nobs.wcrte_fit <- function(object, ...) {
  object$n
}
