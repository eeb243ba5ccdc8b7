# Plots of the data with the fitted families.

#' @rdname wcrte-plots
#' @export
plot.wcrte_fit <- function(x, ..., which = if (is.null(age)) "survival" else "age",
                           conf.level = 0.95, age = NULL, alpha = 2, weight = 1, kind = "residual",
                           until = NULL) {
  member <- list(alpha = alpha, weight = weight, kind = kind, until = until)
  switch(one_of(which, "which", c("survival", "probability", "age")),
    survival = draw_survival(x$data, stats::setNames(list(x), x$family), ...),
    probability = draw_paper(x, conf.level, ...),
    age = draw_ages(
      ask("measures_by_age", c(list(fit = x, ages = as_vector(age)), member)),
      paste("Measure of the fitted", x$family), ...
    )
  )
  invisible(x)
}

#' @rdname wcrte-plots
#' @export
plot.wcrte_analysis <- function(x, ..., which = "survival", families = NULL, conf.level = 0.95) {
  if (length(x$fits) == 0) {
    refuse("No family could be fitted, so there is nothing to plot.")
  }
  families <- families %||% x$families$family
  if (!is.character(families) || length(families) == 0 || !all(families %in% names(x$fits))) {
    refuse("`families` must be among %s.", toString(dQuote(names(x$fits), FALSE)))
  }
  if (one_of(which, "which", c("survival", "probability")) == "survival") {
    draw_survival(x$data, x$fits[families], ...)
    return(invisible(x))
  }
  if (length(families) > 1) {
    before <- graphics::par(mfrow = grDevices::n2mfrow(length(families)), mar = c(4, 4, 2, 1))
    on.exit(graphics::par(before))
  }
  for (family in families) {
    draw_paper(x$fits[[family]], conf.level, ...)
  }
  invisible(x)
}

#' @export
plot.wcrte_group_analysis <- function(x, ...) {
  best <- x$table$family
  fits <- Map(function(analysis, family) analysis$fits[stats::na.omit(family)], x$analyses, best)
  figures <- survival_figures(lapply(x$analyses, `[[`, "data"), fits)
  draw_survival_axes(figures, ...)
  colours <- series_colours(length(figures))
  for (i in seq_along(figures)) {
    draw_observed(figures[[i]], colours[i])
    graphics::lines(visible(figures[[i]]$fitted[c("time", "survival")]), col = colours[i], lty = 2)
  }
  labels <- paste0(names(figures), ifelse(is.na(best), "", sprintf(" (dashed: %s)", best)))
  graphics::legend(free_corner(figures), labels, col = colours, lty = 1, bty = "n", cex = 0.8)
  invisible(x)
}

# `samples` and `fits` are lists with the same names, and each sample has a list of fits.
survival_figures <- function(samples, fits) {
  distributions <- lapply(fits, function(own) mapping(lapply(own, `[[`, "distribution")))
  arguments <- list(samples = mapping(samples), distributions = mapping(distributions))
  stats::setNames(ask("survival_figures", arguments), names(samples))
}

draw_survival <- function(data, fits, ...) {
  found <- survival_figures(list(x = data), list(x = fits))[[1]]
  draw_survival_axes(list(found), ...)
  draw_observed(found, "black")
  models <- factor(found$fitted$model, names(fits))
  series <- lapply(split(found$fitted[c("time", "survival")], models), visible)
  draw_lines(series, free_corner(list(found)), "l")
}

draw_survival_axes <- function(figures, ...) {
  gathered <- function(part, column) unlist(lapply(figures, function(one) one[[part]][[column]]))
  log <- list(...)[["log"]] %||% ""
  times <- c(gathered("outline", "time"), vapply(figures, `[[`, 0, "last"))
  start <- figures[[1]]$start
  is_open <- grepl("x", log) && start == 0
  xlim <- c(if (is_open) min(times[times > 0], 1e308) / 1.5 else start, max(times))
  # Few field units fail, and the whole scale would hide their curves.
  heights <- c(gathered("outline", "survival"), gathered("fitted", "survival"))
  lowest <- min(heights, na.rm = TRUE)
  observed <- gathered("outline", "survival")
  bottom <- if (grepl("y", log)) {
    min(observed[observed > 0], na.rm = TRUE)^1.2
  } else if (lowest > 0.5) {
    lowest
  } else {
    0
  }
  draw(list(
    x = xlim, y = c(bottom, 1), type = "n", xlab = "Time",
    ylab = paste0("Survival", if (start > 0) sprintf(", of those alive at %g", start))
  ), ...)
}

# On a logarithmic axis, 0 is put far off the plot.
on_axis <- function(values, axis) {
  if (!graphics::par(paste0(axis, "log"))) {
    return(values)
  }
  pmax(values, 10^(graphics::par("usr")[if (axis == "x") 1 else 3] - 1))
}

visible <- function(curve) {
  cbind(on_axis(curve$time, "x"), on_axis(curve$survival, "y"))
}

draw_observed <- function(found, colour) {
  boxes <- found$steps[found$steps$lower < found$steps$upper, ]
  draw_boxes(
    on_axis(boxes$lower, "x"), on_axis(boxes$after, "y"), boxes$upper, boxes$before, colour
  )
  graphics::lines(visible(found$outline), col = colour)
  graphics::points(visible(found$censored), pch = 3, cex = 0.5, col = colour)
}

draw_boxes <- function(left, bottom, right, top, colour) {
  # Not every device has transparency.
  pale <- grDevices::colorRampPalette(c("white", colour))(10)
  graphics::rect(left, bottom, right, top, col = pale[2], border = pale[5])
}

# A curve that falls early leaves the top right empty, and any other the bottom left.
free_corner <- function(figures) {
  at <- graphics::grconvertX(0.6, "npc")
  heights <- vapply(figures, function(one) c(1, one$steps$after)[sum(one$steps$upper <= at) + 1], 0)
  if (max(heights) < graphics::grconvertY(0.5, "npc")) "topright" else "bottomleft"
}

draw_paper <- function(fit, level, ...) {
  arguments <- list(fit = fit, confidence_level = level)
  paper <- ask("paper_figure", arguments, list(confidence_level = "conf.level"))
  draw(list(
    x = paper$time_limits, y = paper$height_limits, type = "n", log = if (paper$is_log) "x" else "",
    xaxs = "i", yaxs = "i", yaxt = "n", xlab = "Time", main = fit$family,
    ylab = paste0("Failed (%)", paper$proviso)
  ), ...)
  graphics::axis(2, paper$ticks$height, paper$ticks$label, las = 1)
  graphics::abline(h = paper$ticks$height, col = "grey92")
  points <- paper$points
  boxes <- points[points$lower < points$upper, ]
  draw_boxes(boxes$lower, boxes$bottom, boxes$upper, boxes$top, "black")
  graphics::points(points$time, points$height, pch = 20)
  colour <- series_colours(1)
  graphics::lines(paper$line$time, paper$line$height, col = colour, lwd = 2)
  for (end in intersect(c("low", "high"), names(paper$line))) {
    graphics::lines(paper$line[[end]], paper$line$height, col = colour, lty = 2)
  }
  graphics::box()
}
