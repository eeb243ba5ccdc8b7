#' Power, and the sample size that reaches it
#'
#' `wcrte_power()` is the probability that a test of `null` rejects data from `against`.
#' `wcrte_sample_size()` is the smallest sample at which it reaches `power`. Several values in
#' `design`, `against`, `power`, `null`, `censored` or an option of the test (`positions` aside)
#' make a grid.
#'
#' WCRTE tests of a fixed null are exact, with an estimated `error`. Others are simulated,
#' with a `standard_error` that includes the noise of their critical values.
#'
#' @param design Sample sizes, a [wcrte_scheme()], schemes' notations, or a list of any of these.
#'   `wcrte_power()` also takes a [wcrte_plan()], and a sample, which stands for its own plan.
#' @param against The data's true distribution (see [wcrte_distribution()]), or a vector or list of
#'   them, whose names become their labels.
#' @param ... The parameters of `against`, and further options that the statistic declares, by their
#'   full names.
#' @param null The distribution under test, or the name of a family to fit.
#' @param significance The level of the test.
#' @inheritParams wcrte_test
#' @param power The power wanted.
#' @param censored The share of units still alive when the test stops (type-II censoring).
#' @param max_n The largest sample to try.
#' @return A data frame with a row for each case, and its `power` among the samples that can be
#'   tested. `testable` is their share, with a warning below 0.9. The table of `wcrte_power()` has
#'   a `plot()` method.
#' @examplesIf wcrte_available()
#' powers <- wcrte_power(c(10, 20, 30), c("A1.5", "B2"))
#' powers[c("n", "against", "power")]
#' plot(powers)
#'
#' wcrte_power("5,0*9", "pweibull", shape = 2, null = "pexp")$power
#' wcrte_power(wcrte_plan(40, limit = 1), "pweibull", shape = 2, null = "pexp", B = 999)$power
#' wcrte_sample_size("A2", power = 0.8)$n
#' @export
wcrte_power <- function(design, against, ..., null = "uniform", statistic = "wcrte", alpha = 2,
                        estimator = "empirical", window = NULL, positions = "auto",
                        alternative = "two.sided", significance = 0.05, method = "auto",
                        B = 10000, workers = 1, weight = 1, kind = "residual") {
  own <- supplied("weight", "kind")
  table <- ask("study", c(study_arguments(against, list(...), own, parent.frame()), list(
    name = "power", design = design,
    null = as_distributions(unlabelled(null), list(), parent.frame(), "null"),
    statistic = statistic, alpha = alpha, estimator = estimator, window = window,
    positions = positions, alternative = as_alternative(alternative), significance = significance,
    method = method, n_resamples = B, rng = draw_seed(), workers = workers
  )))
  structure(table, class = c("wcrte_power", class(table)))
}

#' @rdname wcrte_power
#' @export
wcrte_sample_size <- function(against, ..., power = 0.8, null = "uniform", statistic = "wcrte",
                              alpha = 2, estimator = "empirical", window = NULL,
                              alternative = "two.sided", significance = 0.05, censored = 0,
                              max_n = 2000, B = 10000, workers = 1, weight = 1, kind = "residual",
                              positions = "auto") {
  own <- supplied("weight", "kind", "positions")
  ask("study", c(study_arguments(against, list(...), own, parent.frame()), list(
    name = "sample_size", power = power,
    null = as_distributions(unlabelled(null), list(), parent.frame(), "null"),
    statistic = statistic, alpha = alpha, estimator = estimator, window = window,
    alternative = as_alternative(alternative), significance = significance, censored = censored,
    max_n = max_n, n_resamples = B, rng = draw_seed(), workers = workers
  )))
}

#' Compare the estimators
#'
#' The exact mean, bias, variance and mean squared error of every estimator and window, or of those
#' named. Bias is against the whole measure, so under censoring it includes the part beyond the last
#' failure. A moment that does not exist is `Inf`.
#'
#' @inheritParams wcrte_power
#' @param distribution The data's distribution (see [wcrte_distribution()]), or a vector or list of
#'   them.
#' @param ... The parameters of `distribution`, and further options that an estimator declares.
#' @param estimator,window Those to compare (see [wcrte_estimate()]); by default all.
#' @param method `"exact"`, or `"monte_carlo"` as a cross-check.
#' @return A data frame with a row for each case, and a `plot()` method. `best_window` marks each
#'   estimator's smallest finite `mse`.
#' @examplesIf wcrte_available()
#' errors <- wcrte_compare_estimators(10, "exponential")
#' errors[errors$best_window, c("estimator", "window", "bias", "mse")]
#' plot(errors)
#' @export
wcrte_compare_estimators <- function(design, distribution, ..., alpha = 2, estimator = NULL,
                                     window = NULL, positions = "auto", method = "exact",
                                     B = 100000, workers = 1, weight = 1, kind = "residual") {
  own <- supplied("weight", "kind")
  given <- study_arguments(distribution, list(...), own, parent.frame(), "distribution")
  table <- ask("compare_estimators", c(given, list(
    design = design,
    alpha = alpha, estimator = estimator, window = window, positions = positions, method = method,
    n_resamples = B, rng = draw_seed(), workers = workers
  )))
  structure(table, class = c("wcrte_comparison", class(table)))
}

#' Search for the most powerful censoring schemes
#'
#' Ranks the schemes for `n` units and `r` failures by the exact power of the WCRTE test.
#'
#' @param n,r The numbers of units and of failures.
#' @inheritParams wcrte_power
#' @param ... The parameters of `against`.
#' @param null The fixed distribution under test.
#' @param objective With several alternatives, whether to rank by their `"mean"` or `"worst"` power.
#' @param max_duration A cap on the expected time of the last failure under `null`.
#' @param top How many schemes to list, or `NULL` for all.
#' @param method `"exhaustive"`, `"local"` (a random search) or `"auto"`.
#' @return A data frame, best first, with each `scheme`, its `power` and its expected `duration`.
#'   `exhaustive` says which search ran, and `doubt` estimates by how much a scheme that was
#'   screened out might beat the last one listed. It has a `plot()` method.
#' @examplesIf wcrte_available()
#' wcrte_search_schemes(10, 5, "A2", top = 3)
#' @export
wcrte_search_schemes <- function(n, r, against, ..., null = "uniform", alpha = 2,
                                 alternative = "two.sided", significance = 0.05,
                                 objective = "mean", max_duration = NULL, top = 10,
                                 method = "auto", workers = 1, weight = 1, kind = "residual") {
  own <- supplied("weight", "kind")
  given <- study_arguments(against, list(...), own, parent.frame(), takes_options = FALSE)
  table <- ask("study", c(given, list(
    name = "search_schemes", n = n, r = r,
    null = as_distribution(null, list(), parent.frame(), "null"),
    alpha = alpha, alternative = as_alternative(alternative), significance = significance,
    objective = objective, max_duration = max_duration, top = top, method = method,
    rng = draw_seed(), workers = workers
  )))
  structure(table, class = c("wcrte_search", class(table)))
}

# The distributions under the name `argument`, and the options among `dots` and `own`.
study_arguments <- function(distributions, dots, own, env, argument = "against",
                            takes_options = TRUE) {
  given <- split_arguments(distributions, dots, own, env, takes_options)
  given$options[[argument]] <- as_distributions(distributions, given$params, env, argument)
  given$options
}

# The core labels each null itself.
unlabelled <- function(null) {
  if (is.object(null) || is.function(null)) null else unname(null)
}
