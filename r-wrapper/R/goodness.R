#' Goodness-of-fit tests for lifetimes
#'
#' `wcrte_test()` tests whether a sample is uniform on \[0, 1\]. `wcrte_gof_test()` tests lifetimes
#' against a fixed distribution or a family.
#'
#' A family's name without parameters, such as `"weibull"`, is fitted to the data, and again to
#' each simulated sample. Anything else, such as `"pexp"` or `"weibull", shape = 2`, is one fixed
#' distribution. It must have been chosen without looking at the data, or the p-value is too large.
#'
#' The WCRTE test is blind to some alternatives. `statistic = "auto"` is the best choice when the
#' alternative is unknown: it combines the tests that suit the null and the data, treats many ties
#' on a grid as rounding, and says how the data depart from the model.
#'
#' Simulated samples are censored, rounded or inspected as the data were. Late entry, intervals that
#' overlap, and intervals among exact times show no such plan. `statistic = "spline"`, a likelihood
#' ratio test, needs none. `"auto"` takes it for those data, and for times heaped on round numbers.
#'
#' @inheritParams wcrte_sample
#' @inheritParams wcrte_estimate
#' @inheritParams wcrte_fit
#' @param distribution The name of a family to fit (see [wcrte_fit()]), or a fixed distribution (see
#'   [wcrte_distribution()]).
#' @param ... The parameters of a fixed `distribution`, and further options that the statistic
#'   declares, by their full names.
#' @param statistic `"auto"`, `"wcrte"`, `"ks"`, `"cvm"`, `"ad"`, `"entropy"` or `"omnibus"`; the
#'   tests on spacings `"spacings"`, `"spacings_ad"` and `"wang"`; `"km_ks"`, `"km_cvm"` and
#'   `"km_ad"`, on the Kaplan-Meier curve; `"pb_ks"`, `"pb_cvm"` and `"pb_ad"`, for progressive
#'   samples; the score tests `"score_trend"`, `"score_bend"` and `"score_tail"`; or `"spline"`.
#'   Several share one set of simulated samples.
#' @param window The window of the entropy statistic or of the `estimator`, whichever has one.
#' @param alternative The tail of the WCRTE statistic that rejects: `"two.sided"`, `"less"` or
#'   `"greater"`.
#' @param method `"exact"`, `"monte_carlo"` or `"auto"`, which computes the null distribution where
#'   it can.
#' @param B The number of simulated samples.
#' @param workers The number of threads, or -1 for every core. Results do not depend on it.
#' @return An object of the classes `wcrte_test` and `htest`, or for several statistics or groups a
#'   named list of them. Besides the usual fields it has:
#' * `pvalue_is_bound`: whether the p-value is too small to resolve, so that `p.value` bounds it.
#' * `computation`: `"exact"`, `"approximation"`, `"monte_carlo"`, `"pivotal_monte_carlo"`
#'   (refitted; exact in size) or `"parametric_bootstrap"`.
#' * `error`, the estimated error of a computed p-value; or `standard_error`, `B` and `n_failed`
#'   (the samples that could not be fitted) for a simulated one.
#' * `plan`: the censoring, rounding or inspections under which the p-value holds.
#' * `fit`, the fitted family, and `notes`.
#' * For a combined test, its `components` and their `shares` of the level.
#' * For a combined or a spline test, the `departure` from the model that a small p-value suggests.
#'
#' `summary()` gives a data frame of the test and its components.
#' @seealso [wcrte_critical_values()], [wcrte-plots], [wcrte-tidy]
#' @examplesIf wcrte_available()
#' set.seed(1)
#' wcrte_test(rbeta(20, 1, 2))
#' wcrte_gof_test(insulating_fluid_censored, "pexp", rate = 0.1)
#'
#' result <- wcrte_gof_test(insulating_fluid, "exponential", statistic = "auto", B = 999)
#' summary(result)
#' plot(result)
#' @export
wcrte_test <- function(x, statistic = "wcrte", alpha = 2, scheme = NULL, estimator = "empirical",
                       window = NULL, positions = "auto", alternative = "two.sided",
                       method = "auto", B = 9999, na.rm = FALSE, workers = 1, ..., weight = 1,
                       kind = "residual", data = NULL, counts = NULL, weights = NULL) {
  options <- c(declared_options(list(...)), supplied("weight", "kind"))
  run_test(data_name(substitute(x)), c(sample_arguments(), options, list(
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
                           workers = 1, weight = 1, kind = "residual", known_params = NULL,
                           data = NULL, counts = NULL, weights = NULL) {
  if (inherits(distribution, "wcrte_fit")) {
    refuse(
      "`distribution` is a fit, and a test must allow for the fitting: pass \"%s\". %s",
      distribution$family, "If it was fitted to other data, pass its `$distribution`."
    )
  }
  of_sample <- c("data", "counts", "weights")
  own <- supplied("weight", "kind", "known_params", if (!inherits(x, "formula")) of_sample)
  given <- split_arguments(distribution, list(...), own, parent.frame())
  distribution <- as_distribution(distribution, given$params, parent.frame(), "distribution")
  options <- given$options[!names(given$options) %in% of_sample]
  options$known_params <- as_known_params(options[["known_params"]])
  sample <- sample_arguments(without = names(given$params))
  run_test(data_name(substitute(x)), c(sample, options, list(
    distribution = distribution, statistic = statistic, alpha = alpha, estimator = estimator,
    window = window, positions = positions, alternative = as_alternative(alternative),
    method = method, n_resamples = B, workers = workers
  )))
}

run_test <- function(name, arguments) {
  results <- for_each_group(arguments, function(one) ask("test", c(one, list(rng = draw_seed()))))
  null <- arguments[["distribution"]] %||% "uniform"
  if (!inherits(arguments$x, "mapping")) {
    return(finish_test(results, name, null))
  }
  results[] <- Map(finish_test, results, paste0(name, ", ", names(results)), list(null))
  results
}

data_name <- function(expression) {
  trimws(deparse(expression, nlines = 1))
}

# Adds what only R knows to a test and its components, or to a list of tests.
finish_test <- function(result, name, null) {
  if (!inherits(result, "wcrte_test")) {
    result[] <- lapply(result, finish_test, name, null)
    return(result)
  }
  result$data.name <- name
  result$components <- finish_test(result$components, name, null)
  if (!is.null(result[["sample"]])) {
    result$distribution <- null
  }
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
  say("data: ", x$data.name, " (", current(x)$description, ")")
  say(outcome(x), " (", x$accuracy, ")")
  for (part in x$components) {
    say(outcome(part), if (isTRUE(x[["shares"]][part$name] == 0)) " (no share)", indent = 2)
  }
  say("null hypothesis: ", x$null_hypothesis)
  say("alternative hypothesis: ", x$alternative_hypothesis)
  if (!is.null(x$estimate)) {
    say("fitted parameters:")
    print(x$estimate, digits = digits)
  }
  if (!is.null(x[["departure"]])) {
    say("The data suggest ", x$departure, ".")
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
