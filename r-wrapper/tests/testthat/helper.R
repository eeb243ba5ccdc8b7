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
