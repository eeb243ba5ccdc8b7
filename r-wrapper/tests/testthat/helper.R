fluid <- insulating_fluid$time
censored <- insulating_fluid_censored

# One row for each unit, as survival analysis has it.
censored_units <- data.frame(
  time = c(censored$time, rep(censored$time, censored$removals)),
  status = rep(1:0, c(nrow(censored), sum(censored$removals)))
)

# The paper's sum for the empirical estimator.
paper_sum <- function(x, alpha = 2, survival = 1 - seq_along(x)[-length(x)] / length(x)) {
  sum(diff(sort(x)^2) * (survival - survival^alpha)) / (2 * (alpha - 1))
}

integrated_measure <- function(survival, alpha = 2, upper = Inf) {
  integrand <- function(x) x * (survival(x) - survival(x)^alpha) / (alpha - 1)
  stats::integrate(integrand, 0, upper, rel.tol = 1e-10)$value
}

expect_refusal <- function(code, message, class = "wcrte_input_error") {
  testthat::expect_error(code, message, fixed = TRUE, class = class)
}

printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}

in_new_process <- function(f, ..., env = character()) {
  callr::r(f, list(...), env = c(callr::rcmd_safe_env(), env))
}

# The same function, which the package cannot recognise as one of R's.
with_tails <- function(q, rate = 1, lower.tail = TRUE, log.p = FALSE) {
  stats::pexp(q, rate, lower.tail, log.p)
}

# A counted life test with random censoring, in two lots.
field <- data.frame(
  lot = rep(c("B", "A"), each = 6),
  hours = c(10, 14, 25, 31, 47, 60, 8, 19, 22, 36, 52, 55),
  status = c(1, 0, 1, 1, 1, 0, 1, 1, 0, 1, 1, 0),
  count = c(1, 3, 2, 1, 2, 9, 2, 1, 4, 3, 1, 6)
)
pooled <- field[-1]

# The Weibull parameters of a survreg() model.
weibull_of <- function(model) {
  c(shape = 1 / model$scale, scale = exp(stats::coef(model)[[1]]))
}

field_model <- function(rows = TRUE) {
  part <- field[rows, ]
  survival::survreg(survival::Surv(part$hours, part$status) ~ 1, weights = part$count)
}

# The coordinates of the points and lines on the page.
drawn <- function(result, ...) {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  plot(result, ...)
  calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  lapply(Filter(function(call) call[[1]]$name == "C_plotXY", calls), `[[`, 2)
}
