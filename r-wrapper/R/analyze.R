#' Analyse one sample
#'
#' Estimates the measure, fits and tests the lifetime families, and says what the data support.
#'
#' @inheritParams wcrte_test
#' @param families The families to fit (see [wcrte_fit()]); by default all.
#' @param null A fixed distribution (see [wcrte_distribution()]), to add its exact WCRTE test.
#' @param significance The level at which families are rejected.
#' @param B The number of simulated samples for each family. By default it is 9,999 up to 500
#'   failures and falls to 199; past 200,000 failures the families are tested only if it is given.
#' @return A list of class `wcrte_analysis`. `estimates` and `families` are data frames, the second
#'   sorted by AIC with the omnibus test's `pvalue`; `summary()` returns it. `fits` and `tests` hold
#'   the full results by family. There are also the estimate's `interval`, the `null_test`, the
#'   `verdict`, and `notes` on whatever was left out. `plot()` draws the fitted survival curves.
#' @examplesIf wcrte_available()
#' set.seed(1)
#' analysis <- wcrte_analyze(insulating_fluid, families = c("exponential", "weibull"), B = 999)
#' analysis
#' plot(analysis)
#' @export
wcrte_analyze <- function(x, scheme = NULL, alpha = 2, families = NULL, null = NULL,
                          significance = 0.05, B = NULL, na.rm = FALSE, workers = 1) {
  if (!is.null(null)) {
    null <- as_distribution(null, list(), parent.frame(), "null")
  }
  result <- ask("analyze", c(sample_arguments(x, scheme, na.rm), list(
    alpha = alpha, families = families, null = null, significance = significance, n_resamples = B,
    rng = draw_seed(), workers = workers
  )))
  result$tests <- name_data(result$tests, substitute(x))
  if (!is.null(result$null_test)) {
    result$null_test <- name_data(result$null_test, substitute(x))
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
  say("Lifetimes: ", design_text(x$n, x$r, x$scheme))
  cat("\n")
  print_estimates(x)
  if (length(x$fits) > 0) {
    cat("\n")
    print_families(x)
  }
  if (is.null(x$null_test)) cat("\n") else print(x$null_test)
  say("Verdict: ", x$verdict)
  say_notes(x$notes)
  invisible(x)
}

print_estimates <- function(x) {
  rows <- x$estimates
  windows <- ifelse(is.na(rows$window), "", sprintf(" (window %d)", rows$window))
  say(x$measure, ", estimated without a model")
  writeLines(sprintf("  %-22s %.7g", paste0(rows$estimator, windows), rows$value))
  say(sprintf("standard error %.4g", rows$standard_error[1]), indent = 2)
  if (!is.null(x$interval)) {
    ends <- toString(sprintf("%.6g", x$interval))
    say("95% interval (", ends, "): ", attr(x$interval, "method"), indent = 2)
  }
  if (x$n > x$r) {
    say(
      "The integral stops at the last failure, ", format(max(x$data$time)), ", so this is not ",
      "the whole measure. The families' values below extrapolate past it.",
      indent = 2
    )
  }
}

print_families <- function(x) {
  rows <- x$families
  pvalues <- vapply(rows$family, function(family) {
    test <- x$tests[[family]]
    if (is.null(test)) "" else sub("^= ", "", pvalue_text(test, 4))
  }, "")
  columns <- list(
    c("family", rows$family),
    c("AIC", sprintf("%.2f", rows$aic)),
    c("omnibus p", paste0(pvalues, ifelse(rows$rejected %in% TRUE, " *", ""))),
    c(
      "WCRTE (95% interval)",
      sprintf("%.4g (%.3g, %.3g)", rows$measure, rows$measure_low, rows$measure_high)
    ),
    c("parameters", rows$parameters)
  )
  say("Fitted families, best AIC first (* rejected at level ", x$significance, ")")
  writeLines(trimws(do.call(paste, c("", lapply(columns, format), sep = "  ")), "right"))
  if (length(x$tests) > 0) {
    count <- format(x$tests[[1]]$B, big.mark = ",", scientific = FALSE)
    say("Each p-value is from ", count, " simulated samples, each refitted.", indent = 2)
  }
}
