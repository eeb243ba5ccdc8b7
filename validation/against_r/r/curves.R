# Estimates from survival's curves.

tsallis_kernel <- function(s, alpha) {
  if (alpha == 1) ifelse(s > 0, -s * log(s), 0) else (s - s^alpha) / (alpha - 1)
}

tsallis_slope <- function(s, alpha) {
  if (alpha == 1) -log(s) - 1 else (1 - alpha * s^(alpha - 1)) / (alpha - 1)
}

survfit_after <- function(time, status, count, age, entry) {
  rows <- if (is.null(entry)) survival::Surv(time, status) else survival::Surv(entry, time, status)
  survival::survfit(rows ~ 1, weights = count, subset = time > age)
}

# The numbers at risk and the curve, at each failure.
survfit_steps <- function(...) {
  curve <- survfit_after(...)
  rbind(curve$n.risk, curve$surv)[, curve$n.event > 0]
}

# The estimate and its standard error, from the units that outlived `age`.
survfit_sum <- function(time, status, count, alpha, weight, kind, age, until, entry = NULL) {
  curve <- survfit_after(time, status, count, age, entry)
  kept <- curve$time < until & curve$n.event > 0 & curve$surv > 0
  ends <- c(curve$time[kept], min(until, curve$time[curve$surv == 0]))
  widths <- diff(ends^(weight + 1)) / (weight + 1)
  s <- curve$surv[kept]
  argument <- if (kind == "past") 1 - s else s
  pulls <- widths * tsallis_slope(argument, alpha) * s
  greenwood <- cumsum((curve$n.event / (curve$n.risk * (curve$n.risk - curve$n.event)))[kept])
  variance <- pulls %*% outer(greenwood, greenwood, pmin) %*% pulls
  c(sum(widths * tsallis_kernel(argument, alpha)), sqrt(variance))
}

fan_data <- function() {
  found <- new.env()
  utils::data("reliability", package = "survival", envir = found)
  as.matrix(found$genfan[c("hours", "status")])
}

# S at `times`, which must not lie inside a step.
turnbull_survival <- function(lower, upper, count, times) {
  rows <- data.frame(lower = ifelse(lower > 0, lower, NA), upper = ifelse(upper < Inf, upper, NA))
  curve <- survival::survfit(
    survival::Surv(lower, upper, type = "interval2") ~ 1, rows,
    weights = count, robust = FALSE
  )
  stats::stepfun(curve$time, c(1, curve$surv))(times)
}

# At the sorted inspection times.
isotonic_survival <- function(failed) 1 - stats::isoreg(failed)$yf
