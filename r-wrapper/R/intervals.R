#' Confidence intervals for the measure or the parameters
#'
#' For an estimate, the interval is for the quantity estimated, which under censoring is the
#' integral up to its `upper_limit`. For a fit, it is a profile likelihood interval, which assumes
#' that the family is right: by default for the whole measure, and with `parm` for the parameters.
#'
#' @param object A result of [wcrte_estimate()] or [wcrte_fit()].
#' @param parm For an estimate of several samples, the names or numbers of those wanted. For a fit,
#'   `"measure"`, or the names or numbers of parameters.
#' @param level,conf.level The confidence level, under the name that [stats::confint()] gives it or
#'   the one that R's tests do.
#' @param method `"smoothed"` (a studentised bootstrap from a curve with a tail beyond the data),
#'   `"cloglog"` (a t interval for an integral with an upper limit), `"bootstrap"` (studentised; for
#'   complete samples), `"fitted"` (simulation from the fitted `family`; for progressive samples),
#'   `"log"` or `"asymptotic"`. `"auto"` takes `"cloglog"` if units outlive a fixed limit and
#'   otherwise `"smoothed"`; or `"log"` past 10,000 failures and where failure intervals overlap.
#'   For rounded and interval data it also allows for the bias of Turnbull's curve.
#'   `"asymptotic"` is centred on the estimate; the others start from the estimated survival curve,
#'   and so are the same for every estimator.
#' @param B The number of simulated samples.
#' @param family The family for `method = "fitted"`; see [wcrte_fit()].
#' @param alpha The Tsallis order.
#' @inheritParams wcrte_measure
#' @param ... Must be empty.
#' @return A matrix with a row for each sample or `parm`. Its attribute `method` says how it was
#'   made, and `notes`, if it is there, gives reasons to doubt it. Simulated ends have their Monte
#'   Carlo standard errors in `simulation_errors`, which show how many digits to report.
#' @examplesIf wcrte_available()
#' set.seed(1)
#' confint(wcrte_estimate(insulating_fluid), level = 0.9)
#' confint(wcrte_fit(insulating_fluid_censored, "exponential"))
#' confint(wcrte_fit(insulating_fluid, "weibull"), "shape")
#' @export
confint.wcrte_estimate <- function(object, parm, level = 0.95, ..., method = "auto", B = 1999,
                                   family = "weibull", conf.level = level) {
  refuse_dots(...)
  spellings <- level_spelling(!missing(level), !missing(conf.level))
  found <- ask("estimate_interval", c(object$arguments, list(
    confidence_level = conf.level, method = method, n_resamples = B, family = family,
    rng = draw_seed(), stored = object$value[[1]]
  )), spellings)
  measure <- paste0(object$measure, sprintf(" at age %g", object[["chosen_age"]]))
  labels <- names(object$value) %||% if (length(object$value) == 1) measure
  if (missing(parm)) {
    return(interval_matrix(found, labels))
  }
  rows <- match(parm, if (is.character(parm)) labels else seq_along(object$value))
  if (anyNA(rows)) {
    refuse("`parm` is %s, which is not one of the samples.", parm[is.na(rows)][1])
  }
  found[c("low", "high")] <- list(found$low[rows], found$high[rows])
  # They come as a column for each sample.
  found$simulation_errors <- if (length(found$simulation_errors)) {
    matrix(unlist(found$simulation_errors), nrow = 2)[, rows]
  }
  interval_matrix(found, labels[rows])
}

#' @rdname confint.wcrte_estimate
#' @export
confint.wcrte_fit <- function(object, parm = "measure", level = 0.95, ..., alpha = 2,
                              conf.level = level, weight = 1, kind = "residual", age = NULL,
                              until = NULL) {
  refuse_dots(...)
  spellings <- level_spelling(!missing(level), !missing(conf.level))
  known <- c("measure", fitted_names(object))
  wanted <- if (is.numeric(parm)) names(object$params)[parm] else parm
  if (length(wanted) == 0 || !is.character(wanted) || !all(wanted %in% known)) {
    refuse("`parm` must be among %s.", toString(dQuote(known, FALSE)))
  }
  arguments <- list(fit = object, confidence_level = conf.level)
  found <- if (any(wanted != "measure")) ask("fit_parameter_intervals", arguments, spellings)
  if ("measure" %in% wanted) {
    options <- list(alpha = alpha, weight = weight, kind = kind, age = age, until = until)
    found$measure <- ask("fit_measure_interval", c(arguments, options), spellings)
  }
  found <- unname(found[wanted])
  interval <- found[[1]]
  interval[c("low", "high")] <- lapply(c("low", "high"), function(end) vapply(found, `[[`, 0, end))
  interval$notes <- unique(unlist(lapply(found, `[[`, "notes")))
  labels <- Map(function(one, name) one[["measure"]] %||% name, found, wanted)
  interval_matrix(interval, unlist(labels))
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
  errors <- unlist(interval$simulation_errors)
  structure(
    limits,
    method = interval$method, notes = if (length(interval$notes)) interval$notes,
    simulation_errors = if (length(errors)) {
      matrix(errors, ncol = 2, byrow = TRUE, dimnames = dimnames(limits))
    }
  )
}
