#' Analyse a sample, or several groups
#'
#' Estimates the measure, fits and tests the lifetime families, and says what the data support.
#' What cannot be estimated, fitted or tested is left out, with a note that says why.
#'
#' Times that lie on a grid with many ties are taken as rounded. The report's `data` then have the
#' rounding that was found, and its estimates and fits are of those.
#'
#' @inheritParams wcrte_test
#' @param families The families to fit (see [wcrte_fit()]). By default they are the exponential,
#'   Rayleigh, Weibull, lognormal, log-logistic, gamma and Pareto.
#' @param null A fixed distribution (see [wcrte_distribution()]), to add its WCRTE test.
#' @param significance The level at which families are rejected.
#' @param B The number of simulated samples for each family. By default it is 9,999 for up to 500
#'   exact failures, complete or progressive, and from 199 to 1,999 where they cost more.
#' @param ... Options of `statistic`, such as its `window`, by their full names.
#' @param statistic The test of the families: any one that [wcrte_gof_test()] takes.
#' @param known_params Parameters to hold fixed in the SciPy families among `families`.
#' @return A list of class `wcrte_analysis`. `estimates` and `families` are data frames, the second
#'   sorted by AIC with the test's `pvalue`; `summary()` returns it. `fits` and `tests` hold the
#'   full results by family. There are also the estimate's `interval`, the `null_test`, the
#'   `verdict`, the `notes` and the `data`.
#'
#'   For groups it is a list of class `wcrte_group_analysis`. Its `table`, which `summary()`
#'   returns, has a row for each group, and `analyses` holds each group's own report.
#' @seealso [wcrte-plots], [wcrte_compare_groups()]
#' @examplesIf wcrte_available()
#' set.seed(1)
#' analysis <- wcrte_analyze(insulating_fluid, families = c("exponential", "weibull"), B = 999)
#' analysis
#' plot(analysis)
#'
#' parts <- data.frame(lot = rep(c("A", "B"), each = 20), hours = rweibull(40, 2, 100))
#' wcrte_analyze(hours ~ lot, data = parts, families = "weibull", B = 199)
#' @export
wcrte_analyze <- function(x, scheme = NULL, alpha = 2, families = NULL, null = NULL,
                          significance = 0.05, B = NULL, na.rm = FALSE, workers = 1, ...,
                          statistic = "auto", weight = 1, kind = "residual", known_params = NULL,
                          data = NULL, counts = NULL, weights = NULL) {
  if (!is.null(null)) {
    null <- as_distribution(null, list(), parent.frame(), "null")
  }
  options <- c(declared_options(list(...)), supplied("weight", "kind"))
  options$alternative <- as_alternative(options[["alternative"]])
  result <- ask("analyze", c(sample_arguments(), options, list(
    alpha = alpha, families = families, null = null, significance = significance, n_resamples = B,
    statistic = statistic, known_params = as_known_params(known_params), rng = draw_seed(),
    workers = workers
  )))
  name <- data_name(substitute(x))
  if (inherits(result, "wcrte_analysis")) {
    return(finish_analysis(result, name, null))
  }
  names_of_groups <- paste0(name, ", ", names(result$analyses))
  result$analyses <- Map(finish_analysis, result$analyses, names_of_groups, list(null))
  result
}

finish_analysis <- function(result, name, null) {
  result$tests <- finish_test(result$tests, name, NULL)
  if (!is.null(result$null_test)) {
    result$null_test <- finish_test(result$null_test, name, null)
  }
  if (!is.null(result$interval)) {
    result$interval <- interval_matrix(result$interval, result$measure)
  }
  result
}

#' @export
summary.wcrte_analysis <- function(object, ...) {
  object$families
}

#' @export
print.wcrte_analysis <- function(x, ...) {
  print_text(x)
}

#' @export
summary.wcrte_group_analysis <- function(object, ...) {
  object$table
}

#' @export
print.wcrte_group_analysis <- function(x, ...) {
  print_text(x)
}
