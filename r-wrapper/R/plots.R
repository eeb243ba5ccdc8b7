# Plots in base graphics. Arguments in `...` go to plot(), and override its labels and limits.

draw <- function(defaults, ...) {
  given <- list(...)
  do.call(graphics::plot, c(defaults[!names(defaults) %in% names(given)], given))
}

draw_lines <- function(series, position, type) {
  colours <- grDevices::hcl.colors(length(series), "Dark 3")
  styles <- (seq_along(series) - 1) %% 6 + 1
  for (i in seq_along(series)) {
    graphics::lines(series[[i]], type = type, col = colours[i], lty = styles[i], pch = 20)
  }
  graphics::legend(position, names(series), col = colours, lty = styles, bty = "n", cex = 0.8)
}

#' @export
plot.wcrte_scheme <- function(x, ...) {
  draw(list(
    x = seq_len(x$r), y = x$removals, type = "h", lwd = 4, ylim = c(0, max(x$removals, 1)),
    xlab = "Failure", ylab = "Units withdrawn"
  ), ...)
  invisible(x)
}

#' @export
plot.wcrte_null_distribution <- function(x, ...) {
  ends <- do.call(qwcrte, c(list(c(0, 1)), x$arguments))
  q <- seq(max(ends[1], x$mean - 4 * x$sd), min(ends[2], x$mean + 4 * x$sd), length.out = 200)
  draw(list(
    x = q, y = do.call(pwcrte, c(list(q), x$arguments)), type = "l", xlab = x$measure,
    ylab = "Distribution function under the null"
  ), ...)
  invisible(x)
}

#' @export
plot.wcrte_test <- function(x, ...) {
  limits <- c(0, max(x$probabilities))
  draw(list(
    x = x$probabilities$expected, y = x$probabilities$observed, xlim = limits, ylim = limits,
    xlab = "Expected probability", ylab = "Observed probability",
    main = paste("p-value", pvalue_text(x, 3)), sub = paste("Null:", x$null_hypothesis)
  ), ...)
  graphics::abline(0, 1, lty = 2)
  invisible(x)
}

#' @export
plot.wcrte_fit <- function(x, ...) {
  draw_survival(x$data, stats::setNames(list(x), x$family), ...)
  invisible(x)
}

#' @export
plot.wcrte_analysis <- function(x, ...) {
  if (length(x$fits) == 0) {
    refuse("No family could be fitted, so there is nothing to plot.")
  }
  draw_survival(x$data, x$fits[x$families$family], ...)
  invisible(x)
}

draw_survival <- function(data, fits, ...) {
  distributions <- mapping(lapply(fits, `[[`, "distribution"))
  found <- ask("survival_curves", list(x = data, distributions = distributions))
  draw(list(
    x = found$points$time, y = found$points$survival, xlim = range(found$curves$time),
    ylim = c(0, 1), xlab = "Time", ylab = "Survival"
  ), ...)
  series <- lapply(found$curves[-1], function(survival) cbind(found$curves$time, survival))
  draw_lines(series, "topright", "l")
}

#' @export
plot.wcrte_power <- function(x, ...) {
  cases <- c(
    "null", "against", "statistic", "alpha", "estimator", "alternative", "significance", "scheme"
  )
  require_columns(x, c("n", "power"))
  # Default windows change with n, so only windows that differ at one n tell curves apart.
  if (anyDuplicated(x[intersect(c("n", cases), names(x))])) {
    cases <- c(cases, "window")
  }
  draw(list(x = x$n, y = x$power, type = "n", ylim = c(0, 1), xlab = "n", ylab = "Power"), ...)
  draw_lines(curves(x, "n", "power", cases), "bottomright", "b")
  invisible(x)
}

#' @export
plot.wcrte_comparison <- function(x, ...) {
  require_columns(x, c("window", "mse"))
  if (!any(is.finite(x$mse))) {
    refuse("No estimator has a finite mean squared error, so there is nothing to plot.")
  }
  # An estimator without a window is a level line across the others' windows.
  ends <- range(1, x$window, na.rm = TRUE)
  rows <- do.call(rbind, lapply(ends, function(end) {
    x$window[is.na(x$window)] <- end
    x
  }))
  draw(list(
    x = rows$window, y = rows$mse, type = "n", xlab = "Window", ylab = "Mean squared error"
  ), ...)
  cases <- c("estimator", "distribution", "n", "scheme", "alpha")
  draw_lines(curves(rows, "window", "mse", cases), "topleft", "o")
  invisible(x)
}

require_columns <- function(table, columns) {
  if (!all(columns %in% names(table)) || nrow(table) == 0) {
    refuse("To be plotted, `x` needs at least one row, and the columns %s.", toString(columns))
  }
}

# One curve for each combination of the `cases` columns, named by those that vary.
curves <- function(table, x, y, cases) {
  table <- as.data.frame(table)[order(table[[x]]), ]
  varying <- Filter(function(values) length(unique(values)) > 1, table[names(table) %in% cases])
  parts <- Map(function(values, name) {
    ifelse(is.na(values), NA, if (is.numeric(values)) paste(name, values) else values)
  }, varying, names(varying))
  labels <- vapply(seq_len(nrow(table)), function(row) {
    known <- stats::na.omit(unlist(lapply(parts, `[`, row)))
    if (length(known) > 0) toString(known) else y
  }, "")
  split(table[c(x, y)], factor(labels, unique(labels)))
}
