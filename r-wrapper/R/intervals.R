#' Confidence intervals for the measure
#'
#' For an estimate, the interval is for the quantity estimated, which under censoring is the
#' integral up to the last failure. For a fit, it is the profile likelihood interval for the whole
#' measure, if the family is right; it is not an interval for the family's parameters.
#'
#' @param object A result of [wcrte_estimate()] or [wcrte_fit()].
#' @param parm For an estimate of several samples, the names or numbers of those wanted. For a fit,
#'   only `"measure"`.
#' @param level,conf.level The confidence level, under the name that [stats::confint()] gives it or
#'   the one that R's tests do.
#' @param method `"bootstrap"` (studentised, on the log scale; for complete samples), `"fitted"`
#'   (simulation from the fitted `family`; for censored samples), `"log"` or `"asymptotic"`.
#'   `"auto"` takes the first or second, and `"log"` past 10,000 failures. `"asymptotic"` is
#'   centred on the estimate; the others start from the empirical estimator, and so are the same
#'   for every estimator.
#' @param B The number of simulated samples.
#' @param family The family for `method = "fitted"`; see [wcrte_fit()].
#' @param alpha The Tsallis order.
#' @param ... Must be empty.
#' @return A matrix with a row for each sample. Its attribute `method` says how it was made.
#' @examplesIf wcrte_available()
#' set.seed(1)
#' confint(wcrte_estimate(insulating_fluid), level = 0.9)
#' confint(wcrte_fit(insulating_fluid_censored, "exponential"))
#' @export
confint.wcrte_estimate <- function(object, parm, level = 0.95, ..., method = "auto", B = 1999,
                                   family = "weibull", conf.level = level) {
  refuse_dots(...)
  spellings <- level_spelling(!missing(level), !missing(conf.level))
  found <- ask("estimate_interval", c(object$arguments, list(
    confidence_level = conf.level, method = method, n_resamples = B, family = family,
    rng = draw_seed()
  )), spellings)
  labels <- names(object$value) %||% if (length(object$value) == 1) object$measure
  if (missing(parm)) {
    return(interval_matrix(found, labels))
  }
  rows <- match(parm, if (is.character(parm)) labels else seq_along(object$value))
  if (anyNA(rows)) {
    refuse("`parm` is %s, which is not one of the samples.", parm[is.na(rows)][1])
  }
  found[c("low", "high")] <- list(found$low[rows], found$high[rows])
  interval_matrix(found, labels[rows])
}

#' @rdname confint.wcrte_estimate
#' @export
confint.wcrte_fit <- function(object, parm = "measure", level = 0.95, ..., alpha = 2,
                              conf.level = level) {
  refuse_dots(...)
  if (!identical(parm, "measure")) {
    refuse("`parm` must be \"measure\". For the parameters' standard errors, see summary().")
  }
  found <- ask("fit_interval", list(
    x = object$data, family = object$family, alpha = alpha, confidence_level = conf.level
  ), level_spelling(!missing(level), !missing(conf.level)))
  interval_matrix(found, found$measure)
}

level_spelling <- function(has_level, has_conf_level) {
  if (has_level && has_conf_level) {
    refuse("Give `level` or `conf.level`, not both.")
  }
  list(confidence_level = if (has_conf_level) "conf.level" else "level")
}

interval_matrix <- function(interval, labels) {
  tails <- 50 * (1 + c(-1, 1) * interval$confidence_level)
  ends <- paste(format(tails, trim = TRUE, scientific = FALSE, digits = 3), "%")
  limits <- matrix(c(interval$low, interval$high), ncol = 2, dimnames = list(labels, ends))
  structure(limits, method = interval$method)
}
