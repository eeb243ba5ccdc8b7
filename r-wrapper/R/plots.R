#' Plot a result
#'
#' * A test: its sample's probabilities under the null against their expected values, in a
#'   simulated simultaneous band that allows for any fitting; or with `which = "null"`, the
#'   statistic's null density, with the rejection region shaded and the observed value dashed.
#' * A null distribution: its density and two-sided rejection region.
#' * An estimate: its value against the order.
#' * A fit or an analysis: the fitted survival curves, over the data.
#' * A scheme: its removals.
#' * A table from [wcrte_power()], [wcrte_compare_estimators()] or [wcrte_search_schemes()]: power
#'   against n, mean squared error against the window, or the first 20 schemes' powers.
#'
#' @param x A result.
#' @param which `"probabilities"` or `"null"`.
#' @param conf.level The probability that the band holds every point under the null, or `NULL` for
#'   no band.
#' @param significance The level of the rejection region.
#' @param alpha The orders.
#' @param ... Arguments for [plot()], which override its labels and limits.
#' @return `x`, invisibly.
#' @examplesIf wcrte_available()
#' test <- wcrte_gof_test(insulating_fluid_censored, "pexp", rate = 0.1)
#' plot(test)
#' plot(test, which = "null")
#' plot(wcrte_estimate(insulating_fluid))
#' @name wcrte-plots
NULL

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

#' @rdname wcrte-plots
#' @export
plot.wcrte_test <- function(x, which = "probabilities", ..., conf.level = 0.95,
                            significance = 0.05) {
  if (identical(which, "probabilities")) {
    draw_probabilities(x, conf.level, ...)
  } else if (identical(which, "null")) {
    draw_density(x$law, significance, x$name, x$statistic, ...)
  } else {
    refuse("`which` must be \"probabilities\" or \"null\".")
  }
  invisible(x)
}

#' @rdname wcrte-plots
#' @export
plot.wcrte_null_distribution <- function(x, ..., significance = 0.05) {
  law <- c(x$arguments, list(statistic = "wcrte", tail = "two-sided"))
  draw_density(law, significance, x$measure, NULL, ...)
  invisible(x)
}

draw_probabilities <- function(test, level, ...) {
  band <- if (!is.null(level)) {
    ask("probability_band", list(
      design = test$scheme %||% test$r, family = test$fit$family, x = test$fit$data,
      confidence_level = level, rng = draw_seed()
    ), list(confidence_level = "conf.level"))
  }
  points <- test$probabilities
  draw(list(
    x = points$expected, y = points$observed, xlim = c(0, max(points$expected)),
    ylim = c(0, max(points$observed, band$high)), xlab = "Expected probability",
    ylab = "Observed probability", main = paste("p-value", pvalue_text(test, 3)),
    sub = paste("Null:", test$null_hypothesis)
  ), ...)
  graphics::abline(0, 1, lty = 2)
  graphics::lines(band$expected, band$low, col = "grey50")
  graphics::lines(band$expected, band$high, col = "grey50")
}

draw_density <- function(law, significance, name, observed, ...) {
  found <- ask("null_density", list(law = mapping(law), significance = significance))
  curve <- found$curve
  draw(list(
    x = curve$x, y = curve$density, type = "l", xlim = range(curve$x, observed),
    ylim = c(0, max(curve$density)), xlab = name, ylab = "Density under the null"
  ), ...)
  edges <- graphics::par("usr")
  for (side in which(is.finite(found$critical))) {
    graphics::rect(
      edges[side], edges[3], found$critical[side], edges[4],
      col = "firebrick", density = 12, border = NA
    )
  }
  graphics::abline(v = observed, lty = 2)
}

#' @rdname wcrte-plots
#' @export
plot.wcrte_estimate <- function(x, ..., alpha = seq(0.75, 5, by = 0.25)) {
  if (length(x$value) != 1 || length(alpha) < 2) {
    refuse("A curve needs an estimate of one sample, and at least 2 orders in `alpha`.")
  }
  if (x$estimator == "unbiased" && missing(alpha)) {
    alpha <- 2:min(x$n, 5)
  }
  values <- vapply(alpha, function(order) {
    ask("estimate", replace(x$arguments, "alpha", list(order)))$value
  }, 0)
  draw(list(
    x = alpha, y = values, type = "l", xlab = "Order (1 gives WCRE)",
    ylab = if (is.null(x$upper_limit)) "WCRTE" else "WCRTE up to the last failure"
  ), ...)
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
