#' Estimate the measure from lifetimes
#'
#' Estimates [wcrte_measure()] without a model. From a censored sample it estimates the integral up
#' to the last failure, and not the whole measure; for that, extrapolate with [wcrte_fit()].
#'
#' @inheritParams wcrte_sample
#' @param x Lifetimes, in any form that [wcrte_sample()] takes; or a matrix or data frame of several
#'   samples.
#' @param alpha The Tsallis order, greater than 0; 1 gives WCRE. It is never a significance level.
#' @param estimator `"empirical"`, `"vasicek"`, `"ebrahimi"`, `"modified"`, `"lstat"` or
#'   `"unbiased"`. The last needs a complete sample and a whole `alpha` of at least 2.
#' @param window For `"vasicek"`, `"ebrahimi"` and `"modified"`: a whole number below half the
#'   number of failures. By default it is their cube root, rounded.
#' @param positions For `"lstat"` without a scheme: `"i/n"` or `"i/(n+1)"`. `"auto"` is the first
#'   when `alpha` is at least 2.
#' @param margin Whether several samples lie in the rows (1) or the columns (2) of `x`.
#' @return A list of class `wcrte_estimate`, with the `value`, its large-sample `standard_error`,
#'   the options used, `n`, `r`, `scheme`, and under censoring the integral's `upper_limit`.
#'   `coef()` gives the value, and `summary()` a data frame with a row for each sample.
#' @seealso [confint.wcrte_estimate()], [wcrte-plots]
#' @examplesIf wcrte_available()
#' wcrte_estimate(insulating_fluid$time)
#' wcrte_estimate(insulating_fluid$time, alpha = 1, estimator = "vasicek", window = 3)
#' wcrte_estimate(insulating_fluid_censored)
#' summary(wcrte_estimate(trees))
#' @export
wcrte_estimate <- function(x, alpha = 2, estimator = "empirical", window = NULL,
                           positions = "auto", scheme = NULL, na.rm = FALSE, margin = 2) {
  arguments <- c(sample_arguments(x, scheme, na.rm), list(
    alpha = alpha, estimator = estimator, window = window, positions = positions, margin = margin
  ))
  result <- ask("estimate", arguments)
  if (is.matrix(x) && !inherits(x, "Surv") && length(result$value) == dim(x)[margin]) {
    names(result$value) <- names(result$standard_error) <- dimnames(x)[[margin]]
  }
  result$arguments <- arguments
  result
}

#' @export
coef.wcrte_estimate <- function(object, ...) {
  object$value
}

#' @export
summary.wcrte_estimate <- function(object, ...) {
  columns <- object[c("value", "standard_error", "n", "r", "window", "upper_limit")]
  table <- data.frame(lapply(Filter(Negate(is.null), columns), unname))
  if (!is.null(names(object$value))) {
    rownames(table) <- make.unique(names(object$value))
  }
  table
}

#' @export
print.wcrte_estimate <- function(x, digits = getOption("digits"), ...) {
  if (length(x$value) == 1) {
    say(x$measure, ", ", estimator_text(x), " (", design_text(x$n, x$r, x$scheme), ")")
    say(
      "estimate ", format(x$value, digits = digits),
      ", standard error ", format(x$standard_error, digits = 4),
      indent = 2
    )
  } else {
    say(x$measure, ", ", x$estimator, " estimator")
    print(summary(x), digits = digits)
  }
  if (!is.null(x$upper_limit)) {
    say(
      "The integral stops at the last failure",
      if (length(x$value) == 1) paste0(", ", format(x$upper_limit)),
      ": this is not the whole measure. Its default interval comes from a fitted family. ",
      "For the whole measure, extrapolate with wcrte_measure(wcrte_fit(x, family)).",
      indent = 2
    )
  }
  say_notes(x$notes)
  invisible(x)
}

#' The weights of an estimator
#'
#' Every estimator is `sum(weights * sort(x)^2)`, with weights that depend on the design alone.
#'
#' @param design A sample size, a [wcrte_scheme()], or a scheme's notation.
#' @inheritParams wcrte_estimate
#' @return One weight for each failure.
#' @examplesIf wcrte_available()
#' sum(wcrte_weights(19) * insulating_fluid$time^2)
#' @export
wcrte_weights <- function(design, alpha = 2, estimator = "empirical", window = NULL,
                          positions = "auto") {
  ask("weights", list(
    design = design, alpha = alpha, estimator = estimator, window = window, positions = positions
  ))
}
