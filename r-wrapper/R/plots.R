#' Plot a result
#'
#' * A fit or an analysis: the observed survival curve (Kaplan-Meier or Turnbull) with the fitted
#'   ones. Ticks mark survivors, and where failures are known only within an interval, the curve
#'   falls somewhere inside a grey box. With `which = "probability"`, each family's probability
#'   plot: the data on the axes on which that family is a straight line, with the pointwise
#'   likelihood band of its quantiles. For a fit, `which = "age"` is its measure against age.
#'   With late entry the curves are of the units alive at the age that the axis names, and a
#'   probability plot takes the share that failed before that age from the fit.
#' * An analysis of groups: each group's survival curve, with its best family that is not rejected.
#' * A test: its sample's probabilities under the null against their expected values, in a
#'   simulated simultaneous band that allows for any fitting; or with `which = "null"`, the
#'   statistic's null density, with the rejection region shaded and the observed value dashed.
#'   Unless it was simulated, the spline test has a line in place of the points and the band: the
#'   null's distribution function against that of the fitted spline.
#' * A null distribution: its density and two-sided rejection region.
#' * An estimate: its value against the order, or with `which = "age"` against age.
#' * A comparison of groups: each group's measure with its interval, or with `which = "ratio"` its
#'   ratio to the first.
#' * A scheme: its removals.
#' * A table from [wcrte_power()], [wcrte_compare_estimators()] or [wcrte_search_schemes()]: power
#'   against n, mean squared error against the window, or the first 20 schemes' powers.
#'
#' @param x A result.
#' @param which The plot, of those that the result has.
#' @param conf.level The level of the band, or `NULL` for no band.
#' @param significance The level of the rejection region.
#' @param alpha The orders; for a fit, the one order.
#' @param age The ages. By default they run from 0 to the time by which four fifths of the failures
#'   were seen; for an estimate with late entry, from where enough units are at risk. Giving them
#'   chooses the plot against age.
#' @param weight,kind,until Which measure, as in [wcrte_measure()].
#' @param families Those of an analysis to show; by default all that were fitted.
#' @param ... Arguments for [plot()], such as `log = "x"`, which override its labels and limits.
#' @return `x`, invisibly.
#' @examplesIf wcrte_available()
#' fit <- wcrte_fit(insulating_fluid_censored, "weibull")
#' plot(fit, log = "x")
#' plot(fit, which = "probability")
#'
#' test <- wcrte_gof_test(insulating_fluid_censored, "pexp", rate = 0.1)
#' plot(test)
#' plot(test, which = "null")
#' plot(wcrte_estimate(insulating_fluid), which = "age")
#' @name wcrte-plots
NULL

draw <- function(defaults, ...) {
  given <- list(...)
  do.call(graphics::plot, c(defaults[!names(defaults) %in% names(given)], given), quote = TRUE)
}

series_colours <- function(count) {
  grDevices::hcl.colors(count, "Dark 3")
}

draw_lines <- function(series, position, type) {
  colours <- series_colours(length(series))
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
  if (one_of(which, "which", c("probabilities", "null")) == "probabilities") {
    draw_probabilities(x, conf.level, ...)
  } else {
    observed <- unname(x$statistic)
    arguments <- list(law = mapping(x$law), significance = significance, observed = observed)
    draw_density(ask("density_of_test", arguments), x$name, observed, ...)
  }
  invisible(x)
}

#' @rdname wcrte-plots
#' @export
plot.wcrte_null_distribution <- function(x, ..., significance = 0.05) {
  found <- ask("density_of_null", c(x$arguments, list(significance = significance)))
  draw_density(found, x$measure, NULL, ...)
  invisible(x)
}

draw_probabilities <- function(test, level, ...) {
  fit <- test[["fit"]]
  # Unless it was simulated, the spline test holds two fitted curves, and no observed points.
  is_smooth <- test$name == "spline" && is.null(test[["B"]])
  band <- if (!is.null(level) && !is_smooth) {
    ask("probability_band", list(
      design = test$scheme %||% test$r, x = fit$data %||% test[["sample"]],
      null = fit$family %||% test[["distribution"]],
      known_params = as_known_params(fit[["known_params"]]), confidence_level = level,
      rng = draw_seed()
    ), list(confidence_level = "conf.level"))
  }
  points <- test$probabilities
  draw(list(
    x = points$expected, y = points$observed, xlim = c(0, max(points$expected)),
    ylim = c(0, max(points$observed, band$high, na.rm = TRUE)), type = if (is_smooth) "l" else "p",
    xlab = if (is_smooth) "Probability under the fitted spline" else "Expected probability",
    ylab = if (is_smooth) "Probability under the null" else "Observed probability",
    main = paste("p-value", pvalue_text(test, 3)), sub = paste("Null:", test$null_hypothesis)
  ), ...)
  graphics::abline(0, 1, lty = 2)
  if (!is.null(band$low)) {
    graphics::lines(band$expected, band$low, col = "grey50")
    graphics::lines(band$expected, band$high, col = "grey50")
  }
}

draw_density <- function(found, name, observed, ...) {
  curve <- found$curve
  draw(list(
    x = curve$x, y = curve$density, type = "l", xlim = found$limits,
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
  if (isTRUE(observed < edges[1] | observed > edges[2])) {
    graphics::mtext(sprintf("The observed value, %.4g, is off the axis.", observed), cex = 0.8)
  }
}

#' @rdname wcrte-plots
#' @export
plot.wcrte_estimate <- function(x, ..., alpha = seq(0.75, 5, by = 0.25),
                                which = if (is.null(age)) "order" else "age", age = NULL) {
  if (length(x$value) != 1 || length(alpha) < 2) {
    refuse("A curve needs an estimate of one sample, and at least 2 orders in `alpha`.")
  }
  limit <- if (!is.null(x$upper_limit)) paste(" up to", format(x$upper_limit))
  if (one_of(which, "which", c("order", "age")) == "age") {
    found <- ask("estimates_by_age", c(x$arguments, list(ages = as_vector(age))))
    draw_ages(found, paste0(x$measure, limit), ...)
    return(invisible(x))
  }
  if (x$estimator == "unbiased" && missing(alpha)) {
    alpha <- 2:min(x$n, 5)
  }
  values <- ask("estimates_by_order", c(x$arguments, list(orders = alpha)))
  draw(list(
    x = alpha, y = values, type = "l", xlab = "Order (alpha)",
    ylab = paste0(sub("T?E .*", "TE", x$measure), age_text(x), limit)
  ), ...)
  invisible(x)
}

age_text <- function(x) {
  if (isTRUE(x[["age"]] > 0)) paste(" at age", format(x[["age"]]))
}

draw_ages <- function(found, label, ...) {
  if (!any(is.finite(found$value))) {
    refuse("The measure is infinite at every age, so there is nothing to plot.")
  }
  draw(list(x = found$age, y = found$value, type = "l", xlab = "Age", ylab = label), ...)
}

#' @rdname wcrte-plots
#' @export
plot.wcrte_group_comparison <- function(x, which = "measure", ...) {
  is_ratio <- one_of(which, "which", c("measure", "ratio")) == "ratio"
  columns <- if (is_ratio) c("ratio", "ratio_low", "ratio_high") else c("value", "low", "high")
  rows <- stats::setNames(x$table[columns], c("value", "low", "high"))
  limits <- range(unlist(rows)[unlist(rows) > 0], finite = TRUE)
  places <- seq_len(nrow(rows))
  measure <- paste0(x$measure, age_text(x), if (!is.null(x$until)) paste(" up to", format(x$until)))
  draw(list(
    x = places, y = rows$value, pch = 19, xaxt = "n", xlim = c(0.5, nrow(rows) + 0.5),
    ylim = limits, log = if (is_ratio) "y" else "", xlab = "Group",
    ylab = if (is_ratio) paste("Ratio to", x$reference) else measure,
    main = paste("Equal measures: p-value", format(x$p.value, digits = 3)),
    sub = sprintf("Bars are %g%% intervals", 100 * x$confidence_level)
  ), ...)
  graphics::axis(1, places, x$table$group)
  # An end at 0 or infinity runs off the plot.
  ends <- lapply(rows[-1], function(end) pmin(pmax(end, limits[1] / 1e3), limits[2] * 1e3))
  graphics::segments(places, ends$low, places, ends$high)
  if (is_ratio) graphics::abline(h = 1, lty = 2)
  invisible(x)
}
