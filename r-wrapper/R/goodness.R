#' Goodness-of-fit tests for complete and progressively censored samples
#'
#' `wcrte_test()` tests whether a sample is uniform on \[0, 1\]. `wcrte_gof_test()` tests lifetimes
#' against a fixed distribution or a family.
#'
#' A family's name without parameters, such as `"weibull"`, is fitted to the data, and again to
#' each simulated sample. Anything else, such as `"pexp"` or `"weibull", shape = 2`, is one fixed
#' distribution. It must have been chosen without looking at the data, or the p-value is too large.
#'
#' The WCRTE test is blind to some alternatives. The omnibus test, which combines it with the
#' Anderson-Darling and entropy tests, is the safer choice when the alternative is unknown.
#'
#' @inheritParams wcrte_sample
#' @inheritParams wcrte_estimate
#' @param distribution The name of a family to fit (see [wcrte_fit()]), or a fixed distribution (see
#'   [wcrte_distribution()]).
#' @param ... The parameters of a fixed distribution.
#' @param statistic `"wcrte"`, `"ks"`, `"cvm"`, `"ad"`, `"entropy"` or `"omnibus"`. Several share
#'   one set of simulated samples.
#' @param window The window of the entropy statistic or of the `estimator`, whichever has one.
#' @param alternative The tail of the WCRTE statistic that rejects: `"two.sided"`, `"less"` or
#'   `"greater"`.
#' @param method `"exact"`, `"monte_carlo"` or `"auto"`, which computes the null distribution where
#'   it can.
#' @param B The number of simulated samples.
#' @param workers The number of threads, or -1 for every core. Results do not depend on it.
#' @return An object of the classes `wcrte_test` and `htest`, or for several statistics a named list
#'   of them. Besides the usual fields it has:
#' * `pvalue_is_bound`: whether the p-value is too small to resolve, so that `p.value` bounds it.
#' * `computation`: `"exact"`, `"approximation"`, `"monte_carlo"`, `"pivotal_monte_carlo"`
#'   (refitted; exact in size) or `"parametric_bootstrap"`.
#' * `error`, the bound on a computed p-value's error; or `standard_error`, `B` and `n_failed` (the
#'   samples that could not be fitted) for a simulated one.
#' * `fit`, the fitted family; `components`, the parts of an omnibus test; and `notes`.
#'
#' `summary()` gives a data frame of the test and its components.
#' @seealso [wcrte_critical_values()], [wcrte-plots]
#' @examplesIf wcrte_available()
#' set.seed(1)
#' wcrte_test(rbeta(20, 1, 2))
#' wcrte_gof_test(insulating_fluid_censored, "pexp", rate = 0.1)
#'
#' result <- wcrte_gof_test(insulating_fluid, "exponential", statistic = "omnibus", B = 999)
#' summary(result)
#' plot(result)
#' @export
wcrte_test <- function(x, statistic = "wcrte", alpha = 2, scheme = NULL, estimator = "empirical",
                       window = NULL, positions = "auto", alternative = "two.sided",
                       method = "auto", B = 9999, na.rm = FALSE, workers = 1) {
  run_test(substitute(x), c(sample_arguments(x, scheme, na.rm), list(
    statistic = statistic, alpha = alpha, estimator = estimator, window = window,
    positions = positions, alternative = as_alternative(alternative), method = method,
    n_resamples = B, workers = workers
  )))
}

#' @rdname wcrte_test
#' @export
wcrte_gof_test <- function(x, distribution, ..., statistic = "wcrte", alpha = 2, scheme = NULL,
                           estimator = "empirical", window = NULL, positions = "auto",
                           alternative = "two.sided", method = "auto", B = 9999, na.rm = FALSE,
                           workers = 1) {
  if (inherits(distribution, "wcrte_fit")) {
    refuse(
      "`distribution` is a fit, and a test must allow for the fitting: pass \"%s\". %s",
      distribution$family, "If it was fitted to other data, pass its `$distribution`."
    )
  }
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  run_test(substitute(x), c(sample_arguments(x, scheme, na.rm), list(
    distribution = distribution, statistic = statistic, alpha = alpha, estimator = estimator,
    window = window, positions = positions, alternative = as_alternative(alternative),
    method = method, n_resamples = B, workers = workers
  )))
}

run_test <- function(expression, arguments) {
  name_data(ask("test", c(arguments, list(rng = draw_seed()))), expression)
}

# Sets the data's name in a test and its components, or in a list of tests.
name_data <- function(result, expression) {
  if (!inherits(result, "wcrte_test")) {
    return(lapply(result, name_data, expression))
  }
  result$data.name <- trimws(deparse(expression, nlines = 1))
  result$components <- name_data(result$components, expression)
  result
}

#' Critical values of a test
#'
#' @param test A result of [wcrte_test()] or [wcrte_gof_test()], which may have been saved in
#'   another R session.
#' @param significance The level of the test.
#' @return `c(low, high)`: the test rejects outside them. An end that never rejects is infinite.
#' @seealso [qwcrte()], which needs no data.
#' @examplesIf wcrte_available()
#' wcrte_critical_values(wcrte_gof_test(insulating_fluid, "pexp", rate = 0.1), 0.01)
#' @export
wcrte_critical_values <- function(test, significance = 0.05) {
  if (!inherits(test, "wcrte_test")) {
    refuse("`test` must be one result of wcrte_test() or wcrte_gof_test().")
  }
  values <- ask("critical_values", list(law = mapping(test$law), significance = significance))
  stats::setNames(values, c("low", "high"))
}

# The layout of print.htest(), which cannot show a p-value as a bound.
#' @export
print.wcrte_test <- function(x, digits = getOption("digits"), ...) {
  outcome <- function(test) {
    value <- format(unname(test$statistic), digits = max(1, digits - 2))
    paste0(test$name, " = ", value, ", p-value ", pvalue_text(test, max(1, digits - 3)))
  }
  writeLines(c("", strwrap(x$method, prefix = "\t"), ""))
  say("data: ", x$data.name, " (", design_text(x$n, x$r, x$scheme), ")")
  say(outcome(x), " (", x$accuracy, ")")
  for (part in x$components) {
    say(outcome(part), indent = 2)
  }
  say("null hypothesis: ", x$null_hypothesis)
  say("alternative hypothesis: ", x$alternative_hypothesis)
  if (!is.null(x$estimate)) {
    say("fitted parameters:")
    print(x$estimate, digits = digits)
  }
  say_notes(x$notes)
  cat("\n")
  invisible(x)
}

#' @export
summary.wcrte_test <- function(object, ...) {
  rows <- lapply(c(list(object), unname(object$components)), function(test) {
    data.frame(
      test = test$name, statistic = unname(test$statistic), p.value = test$p.value,
      pvalue_is_bound = test$pvalue_is_bound, computation = test$computation
    )
  })
  do.call(rbind, rows)
}
