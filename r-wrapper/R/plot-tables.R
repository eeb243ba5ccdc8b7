# Plots of the tables that studies give.

#' @export
plot.wcrte_power <- function(x, ...) {
  cases <- c(
    "null", "against", "statistic", "alpha", "estimator", "alternative", "significance", "scheme",
    "plan", "weight", "kind"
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
  cases <- c("estimator", "distribution", "n", "scheme", "alpha", "weight", "kind")
  draw_lines(curves(rows, "window", "mse", cases), "topleft", "o")
  invisible(x)
}

#' @export
plot.wcrte_search <- function(x, ...) {
  require_columns(x, c("scheme", "power"))
  rows <- x[rev(seq_len(min(nrow(x), 20))), ]
  draw(list(
    x = rows$power, y = seq_len(nrow(rows)), pch = 19, yaxt = "n", xlab = "Power", ylab = "Scheme",
    xlim = range(rows$power) - c(0.4 * diff(range(rows$power)), 0)
  ), ...)
  graphics::text(rows$power, seq_len(nrow(rows)), rows$scheme, pos = 2, cex = 0.8)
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
  if (all(c("plan", "scheme") %in% names(table))) {
    table$plan[is.na(table$plan) & is.na(table$scheme)] <- "no censoring"
  }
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
