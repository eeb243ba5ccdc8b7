# Usage: Rscript r_package.R LIBRARY INPUT.json OUTPUT.json
# Calls each export of the installed R package. python_calls.py makes the same calls, by name.

arguments <- commandArgs(trailingOnly = TRUE)
library(wcrte, lib.loc = arguments[1])
input <- jsonlite::read_json(arguments[2], simplifyVector = TRUE)
# Hexadecimal text carries doubles without rounding.
u <- as.numeric(input$u)
x <- as.numeric(input$x)
scheme <- "0,0,3,0,3,0,0,5"
fluid <- wcrte::insulating_fluid
censored <- wcrte::insulating_fluid_censored

of_estimate <- function(result) c(coef(result), result$standard_error)
of_test <- function(result) c(result$statistic, result$p.value)
of_scheme <- function(result) c(result$n, result$r, result$removals, unlist(summary(result)[-1]))
of_fit <- function(result) c(coef(result), summary(result)$standard_error, logLik(result))
of_table <- function(table, columns) unlist(table[columns])
of_rows <- function(sample) {
  ends <- if (is.null(sample$time)) sample[c("lower", "upper")] else sample[c("time", "status")]
  unlist(c(ends, sample["count"]))
}

field <- utils::read.csv(input$field)
by_lot <- survival::Surv(hours, status) ~ lot
counted <- field[-1]

calls <- list(
  # Installing needs a network, so this compares what it would install.
  install_wcrte = alist(requirements = c(wcrte:::python_packages, wcrte:::progress_package)),
  wcrte_available = alist(here = wcrte_available()),
  insulating_fluid = alist(times = insulating_fluid$time),
  insulating_fluid_censored = alist(columns = unlist(insulating_fluid_censored)),
  dwcrte = alist(past = dwcrte(c(0.1, 0.15), 12, weight = 0, kind = "past")),
  pwcrte = alist(
    lower = pwcrte(c(0.05, 0.08, 0.1), 20),
    upper = pwcrte(c(0.02, 0.05), scheme, alpha = 3, lower.tail = FALSE),
    windowed = pwcrte(0.06, 10, estimator = "modified", window = 3)
  ),
  qwcrte = alist(
    lower = qwcrte(c(0.025, 0.975), 20, alpha = 1),
    upper = qwcrte(0.25, scheme, lower.tail = FALSE)
  ),
  rprogressive = alist(
    one = rprogressive(1, scheme),
    many = t(rprogressive(5, scheme, "pweibull", shape = 2, scale = 3))
  ),
  wcrte_analyze = alist(
    groups = of_table(
      wcrte_analyze(by_lot, families = "weibull", B = 99, data = field, counts = count)$table,
      c("n", "estimate", "pvalue")
    ),
    complete = with(wcrte_analyze(fluid, B = 199), c(
      estimates$value, interval, of_table(families, c("aic", "pvalue", "measure"))
    )),
    censored = with(
      wcrte_analyze(
        censored,
        alpha = 1, families = "weibull", null = wcrte_distribution("pexp", rate = 0.1), B = 99
      ),
      c(estimates$value, families$pvalue, of_test(null_test))
    )
  ),
  wcrte_asymptotic_variance = alist(
    finite = wcrte_asymptotic_variance("gamma", shape = 2, rate = 3, alpha = c(1, 2)),
    infinite = wcrte_asymptotic_variance("pareto", shape = 3)
  ),
  wcrte_censor = alist(fluid = wcrte_censor(fluid$time, scheme)),
  wcrte_compare_estimators = alist(
    exact = of_table(
      wcrte_compare_estimators(c(5, 10), "weibull", shape = 2, alpha = 3), c("bias", "mse")
    ),
    simulated = wcrte_compare_estimators(scheme, "uniform", method = "monte_carlo", B = 500)$mean
  ),
  wcrte_compare_groups = alist(
    formula = with(
      wcrte_compare_groups(by_lot, field, weight = 0, until = 50, counts = count),
      c(of_table(table, c("value", "low", "high", "ratio")), p.value)
    )
  ),
  wcrte_critical_values = alist(
    exact = wcrte_critical_values(wcrte_test(u), 0.1),
    simulated = wcrte_critical_values(wcrte_test(u, "entropy", B = 999))
  ),
  wcrte_distribution = alist(
    named = wcrte_measure(wcrte_distribution("lognormal", meanlog = 1, sdlog = 0.5)),
    stephens = wcrte_measure(wcrte_distribution("A1.5-mirror"))
  ),
  wcrte_estimate = alist(
    plain = of_estimate(wcrte_estimate(x)),
    windowed = of_estimate(wcrte_estimate(x, 3, "ebrahimi", window = 4)),
    positions = of_estimate(wcrte_estimate(x, 2, "lstat", positions = "i/(n+1)")),
    missing = of_estimate(wcrte_estimate(c(x, NA), 1, na.rm = TRUE)),
    integers = of_estimate(wcrte_estimate(c(20000L, 50000L, 90000L))),
    offset = of_estimate(wcrte_estimate(1e9 + x)),
    rows = of_estimate(wcrte_estimate(matrix(x, 3), margin = 1)),
    dynamic = of_estimate(wcrte_estimate(counted, weight = 0, kind = "past", age = 9, until = 50)),
    censored = of_estimate(wcrte_estimate(censored$time, scheme = censored$removals)),
    interval = confint(wcrte_estimate(x), level = 0.9, B = 499),
    censored_interval = confint(wcrte_estimate(censored), family = "gamma", B = 199)
  ),
  wcrte_fit = alist(
    complete = of_fit(wcrte_fit(x, "gamma")),
    known = of_fit(wcrte_fit(counted, "scipy.stats.invgauss", known_params = c(loc = 0))),
    covariance = vcov(wcrte_fit(counted, "weibull")),
    shape = confint(wcrte_fit(counted, "weibull"), "shape", 0.9),
    quantile = quantile(wcrte_fit(counted, "weibull"), c(0.1, 0.5), level = 0.9),
    survival = predict(wcrte_fit(counted, "weibull"), c(20, 40), level = 0.9),
    censored = of_fit(wcrte_fit(censored, "weibull")),
    interval = confint(wcrte_fit(x, "lognormal"), level = 0.9, alpha = 3)
  ),
  wcrte_from_uniforms = alist(
    weibull = wcrte_from_uniforms(u[1:8], scheme, "weibull", shape = 2)
  ),
  wcrte_gof_test = alist(
    fixed = of_test(wcrte_gof_test(x, "pweibull", shape = 1.5, scale = 2, statistic = "ks")),
    counted = of_test(wcrte_gof_test(counted, "weibull", statistic = "auto", B = 99)),
    fitted = of_test(wcrte_gof_test(fluid, "exponential", alpha = 1, B = 999)),
    censored = of_test(wcrte_gof_test(censored, "gamma", statistic = "omnibus", B = 199))
  ),
  wcrte_lower_bound = alist(weibull = wcrte_lower_bound("weibull", shape = 2, alpha = c(1, 3))),
  wcrte_measure = alist(
    orders = wcrte_measure("exponential", rate = 2, alpha = c(0.5, 1, 2)),
    member = wcrte_measure("gamma", shape = 3, weight = 2, kind = "past", age = 1, until = 4),
    quadrature = wcrte_measure("pgamma", shape = 3, method = "quadrature"),
    fitted = wcrte_measure(wcrte_fit(censored, "weibull")),
    infinite = wcrte_measure("pareto", shape = 2)
  ),
  wcrte_null_distribution = alist(
    moments = unlist(wcrte_null_distribution(scheme, 3)[c("mean", "variance", "error")])
  ),
  wcrte_plan = alist(text = wcrte_plan(50, limit = 2, resolution = 0.5, rounding = "up")$text),
  wcrte_power = alist(
    planned = wcrte_power(wcrte_plan(20, limit = 0.8), "A2", statistic = "km_ad", B = 500)$power,
    exact = wcrte_power(list(10, scheme), c("A2", "B2"), alpha = c(1, 2))$power,
    one_sided = wcrte_power(10, "A2", alternative = "less", significance = 0.1)$power,
    simulated = of_table(
      wcrte_power(10, "C2", statistic = c("ks", "entropy"), B = 500), c("power", "standard_error")
    )
  ),
  wcrte_read_groups = alist(
    labels = names(wcrte_read_groups(input$field, "lot")),
    rows = of_rows(wcrte_read_groups(input$field, "lot")$A)
  ),
  wcrte_read_sample = alist(status = unlist(wcrte_read_sample(input$path))),
  wcrte_sample = alist(
    sorted = wcrte_sample(x)$time,
    intervals = of_rows(wcrte_sample(lower = c(5, NA, 2), upper = c(NA, 2, 5), counts = 3:1)),
    surv = unlist(wcrte_sample(survival::Surv(c(5, 2, 2, 3, 5), c(1, 1, 0, 1, 0))))
  ),
  wcrte_sample_size = alist(
    exact = of_table(wcrte_sample_size("B3", power = 0.7, censored = 0.1), c("n", "r", "power"))
  ),
  wcrte_scheme = alist(
    text = of_scheme(wcrte_scheme(scheme)),
    counts = of_scheme(wcrte_scheme(c(2, 0, 1))),
    type_iii = of_scheme(wcrte_scheme(n = 9, r = 4, type = "III")),
    notation = format(wcrte_scheme(c(0, 0, 0, 7)))
  ),
  wcrte_search_schemes = alist(
    powers = wcrte_search_schemes(8, 5, c("A2", "B2"), objective = "worst", top = 3)$power,
    schemes = as.character(wcrte_search_schemes(8, 5, "A2", top = 3)$scheme)
  ),
  wcrte_simulate = alist(
    inspected = of_rows(wcrte_simulate(wcrte_plan(99, inspections = 1:3), "pweibull", shape = 2))
  ),
  wcrte_test = alist(
    exact = of_test(wcrte_test(u)),
    one_sided = of_test(wcrte_test(u, alpha = 5, estimator = "vasicek", alternative = "less")),
    classical = unlist(lapply(wcrte_test(u, c("ks", "cvm", "ad")), of_test)),
    entropy = of_test(wcrte_test(u, "entropy", window = 2, B = 999)),
    censored = of_test(wcrte_test(sort(u)[1:8], "omnibus", scheme = scheme, B = 999))
  ),
  wcrte_weights = alist(
    complete = wcrte_weights(9, 3, "modified", window = 2),
    censored = wcrte_weights(scheme, 1)
  )
)

run <- function(call) {
  set.seed(1)
  value <- eval(call, globalenv())
  as.list(unname(if (is.character(value)) value else sprintf("%a", as.double(value))))
}

set.seed(1)
jsonlite::write_json(
  list(
    version = format(utils::packageVersion("wcrte", arguments[1])),
    exports = getNamespaceExports("wcrte"),
    seed = sprintf("%.0f", wcrte:::draw_seed()),
    results = lapply(calls, lapply, run)
  ),
  arguments[3],
  auto_unbox = TRUE
)
