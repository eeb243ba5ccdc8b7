#' Estimate the measure from lifetimes
#'
#' Estimates [wcrte_measure()] without a model. From a censored sample it estimates the integral up
#' to `until`, or else up to the last failure, and not the whole measure; for that, extrapolate with
#' [wcrte_fit()]. With late entry it is the measure of the units that outlived `age`, which is by
#' default the first entry. The result then has it as `chosen_age` too, and `summary()`, `tidy()`
#' and `confint()` show it. Where too few units are at risk, a warning or an error names an `age` or
#' an `until` that avoids them.
#'
#' @inheritParams wcrte_sample
#' @inheritParams wcrte_measure
#' @param x Lifetimes, in any form that [wcrte_sample()] takes; or a matrix or data frame of several
#'   samples, whose column names do not show it to be one sample. Columns that may describe one
#'   sample, such as `low` and `high`, or one of 0 and 1, get a warning.
#' @param alpha The Tsallis order, greater than 0; 1 gives WCRE. It is never a significance level.
#' @param estimator `"empirical"` is the paper's estimator for a complete or progressive sample, and
#'   otherwise the same as `"kaplan_meier"`; both use Turnbull's curve for rounded and interval
#'   data. `"vasicek"`, `"ebrahimi"`, `"modified"` and `"lstat"` need a complete or progressive
#'   sample, and `"unbiased"` a complete one and a whole `alpha` of at least 2.
#' @param window For `"vasicek"`, `"ebrahimi"` and `"modified"`: a whole number below half the
#'   number of failures. By default it is their cube root, rounded.
#' @param positions For `"lstat"` without a scheme: `"i/n"` or `"i/(n+1)"`. `"auto"` is the first
#'   when `alpha` is at least 2.
#' @param margin Whether several samples lie in the rows (1) or the columns (2) of `x`.
#' @param ... Further options that the estimator declares, by their full names.
#' @return A list of class `wcrte_estimate`, with the `value`, its large-sample `standard_error`,
#'   the measure's `name`, the options used, `n`, `r`, `scheme`, `notes`, and the integral's
#'   `upper_limit` if it has one. For rounded and interval data, `range` holds the least and
#'   greatest estimates that the intervals allow. `coef()` gives the value, and `summary()` a data
#'   frame with a row for each sample. Groups give a named list of estimates.
#' @seealso [confint.wcrte_estimate()], [wcrte-plots]
#' @examplesIf wcrte_available()
#' wcrte_estimate(insulating_fluid$time)
#' wcrte_estimate(insulating_fluid$time, alpha = 1, estimator = "vasicek", window = 3)
#' wcrte_estimate(insulating_fluid_censored)
#' wcrte_estimate(insulating_fluid, weight = 0, age = 1, until = 30)
#' summary(wcrte_estimate(trees))
#' @export
wcrte_estimate <- function(x, alpha = 2, estimator = "empirical", window = NULL,
                           positions = "auto", scheme = NULL, na.rm = FALSE, margin = 2, ...,
                           weight = 1, kind = "residual", age = NULL, until = NULL, data = NULL,
                           counts = NULL, weights = NULL) {
  options <- c(declared_options(list(...)), supplied("weight", "kind", "age", "until"), list(
    alpha = alpha, estimator = estimator, window = window, positions = positions, margin = margin
  ))
  is_matrix <- is.matrix(x) && !inherits(x, "Surv")
  labels <- if (is_matrix && isTRUE(margin %in% 1:2)) dimnames(x)[[margin]]
  if (is_matrix && isTRUE(margin == 1)) {
    x <- unname(x)
  }
  for_each_group(c(sample_arguments(), options), function(arguments) {
    result <- ask("estimate", arguments)
    if (is_matrix && length(result$value) == dim(x)[margin]) {
      names(result$value) <- names(result$standard_error) <- labels
    }
    result$arguments <- arguments
    result$chosen_age <- if (is.null(age)) result[["age"]]
    result
  })
}

#' @export
coef.wcrte_estimate <- function(object, ...) {
  object$value
}

#' @export
summary.wcrte_estimate <- function(object, ...) {
  columns <- object[c("value", "standard_error", "n", "r", "window", "upper_limit")]
  table <- data.frame(lapply(Filter(Negate(is.null), columns), unname))
  table$age <- object[["chosen_age"]]
  if (!is.null(names(object$value))) {
    rownames(table) <- make.unique(names(object$value))
  }
  table
}

#' @export
print.wcrte_estimate <- function(x, digits = getOption("digits"), ...) {
  if (length(x$value) == 1 || is.null(x[["text"]])) {
    return(print_text(x, x$value, digits))
  }
  # The core's table of several samples is pandas's: it counts from 0, and leaves rows out.
  writeLines(x$text[1])
  print(summary(x), digits = digits)
  if (!is.null(x$upper_limit) && is.null(x$until)) {
    say(partial_integral)
  }
  say_notes(x$notes)
  invisible(x)
}

#' The weights of an estimator
#'
#' Every estimator is `sum(weights * sort(x)^(weight + 1))`, with weights that depend on the design
#' alone.
#'
#' @param design A sample size, a [wcrte_scheme()], or a scheme's notation.
#' @inheritParams wcrte_estimate
#' @return One weight for each failure.
#' @examplesIf wcrte_available()
#' sum(wcrte_weights(19) * insulating_fluid$time^2)
#' @export
wcrte_weights <- function(design, alpha = 2, estimator = "empirical", window = NULL,
                          positions = "auto", ..., weight = 1, kind = "residual") {
  ask("weights", c(declared_options(list(...)), supplied("weight", "kind"), list(
    design = design, alpha = alpha, estimator = estimator, window = window, positions = positions
  )))
}
