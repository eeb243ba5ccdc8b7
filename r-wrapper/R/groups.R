#' Compare groups by their measures
#'
#' Estimates the measure in independent groups, up to a common limit, and tests whether it is the
#' same in all. The test is studentised, so the groups may differ in shape, size and censoring.
#' For rounded and interval data, the test and the intervals allow for the placing of the failures.
#'
#' @param x The groups: a formula such as `Surv(time, status) ~ lot`, a named list of samples (see
#'   [wcrte_sample()]), or a grouped tibble. Ratios are to the first group.
#' @inheritParams wcrte_estimate
#' @param until The common upper limit of the integral. By default it is the latest time to which
#'   every censored group was followed; if none is censored, the whole measures are compared.
#'   With late entry it stops before a dip in the numbers at risk.
#' @param conf.level The level of each interval by itself, with no adjustment for their number.
#' @param B The number of bootstrap samples, for a group whose lifetimes all end before `until`.
#' @return A list of class `wcrte_group_comparison`, with the chi-squared `statistic`, its `df` and
#'   `p.value`, the limit `until`, `notes`, and a `table`, which `summary()` returns. That has a row
#'   for each `group`, with its measure's `value` and interval from `low` to `high`, and its `ratio`
#'   to the `reference` group with the interval from `ratio_low` to `ratio_high`. A group with too
#'   few failures is left out of the test, with a note. `simulation_errors` holds the Monte Carlo
#'   standard errors of the four ends, if any were simulated. An age that late entry decided is in
#'   `chosen_age`, and in the column `age` of `summary()`, `tidy()` and `glance()`.
#' @seealso [wcrte-plots], [wcrte-tidy]
#' @examplesIf wcrte_available()
#' set.seed(1)
#' parts <- data.frame(supplier = rep(c("A", "B"), each = 40), hours = rweibull(80, 2, 100))
#' comparison <- wcrte_compare_groups(hours ~ supplier, parts, until = 120)
#' comparison
#' plot(comparison)
#' @export
wcrte_compare_groups <- function(x, data = NULL, alpha = 2, weight = 1, kind = "residual",
                                 age = NULL, until = NULL, conf.level = 0.95, B = 1999,
                                 na.rm = FALSE, counts = NULL, weights = NULL) {
  if (inherits(x, "grouped_df")) {
    x <- wcrte_read_groups(x, na.rm = na.rm)
  }
  sample <- sample_arguments()
  if (!inherits(sample$x, "mapping") || length(sample$x) < 2) {
    refuse("`x` must hold at least two groups, as a formula such as time ~ lot or a named list.")
  }
  result <- ask("compare_groups", list(
    samples = sample$x, nan_policy = sample$nan_policy, alpha = alpha, weight = weight, kind = kind,
    age = age, until = until, confidence_level = conf.level, n_resamples = B, rng = draw_seed()
  ), list(samples = "x", confidence_level = "conf.level"))
  names(result)[names(result) == "pvalue"] <- "p.value"
  result$chosen_age <- if (is.null(age)) result[["age"]]
  result
}

#' @export
print.wcrte_group_comparison <- function(x, ...) {
  print_text(x)
}

#' @export
summary.wcrte_group_comparison <- function(object, ...) {
  table <- object$table
  table$age <- object[["chosen_age"]]
  table
}
