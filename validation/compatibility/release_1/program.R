# A program that uses every released export and argument but install_wcrte(), which needs a network.

uniforms <- c(0.04, 0.11, 0.19, 0.27, 0.38, 0.46, 0.52, 0.69, 0.77, 0.93)
lifetimes <- c(1.1, 1.4, 1.75, 2.05, 2.6, 3.1, 3.9, 5.2, 7.4)
removals <- "0,0,3,0,3,0,0,5"
fluid <- wcrte::insulating_fluid
censored <- wcrte::insulating_fluid_censored

omnibus_analysis <- function(...) {
  can_choose <- "statistic" %in% names(formals(wcrte_analyze))
  if (can_choose) wcrte_analyze(..., statistic = "omnibus") else wcrte_analyze(...)
}

# One result of each class and form. The release saved these, and each later version remakes them.
results <- alist(
  scheme = wcrte_scheme(removals = removals),
  sample = wcrte_sample(censored$time, scheme = removals),
  distribution = wcrte_distribution("weibull", shape = 2, scale = 3),
  own_distribution = wcrte_distribution(
    function(q) q^2,
    quantile = sqrt, density = function(x) 2 * x, support = c(0, 1), label = "square"
  ),
  estimate = wcrte_estimate(c(lifetimes, NA), 3, "ebrahimi", window = 2, na.rm = TRUE),
  censored_estimate = wcrte_estimate(censored$time, alpha = 1, scheme = removals),
  batch = wcrte_estimate(matrix(uniforms, 2), estimator = "lstat", positions = "i/n", margin = 1),
  frame = wcrte_estimate(data.frame(a = lifetimes, b = uniforms[-1])),
  fit = wcrte_fit(c(lifetimes, NA), "weibull", na.rm = TRUE),
  censored_fit = wcrte_fit(censored$time, family = "exponential", scheme = removals),
  pareto_fit = wcrte_fit(lifetimes, "pareto"),
  law = wcrte_null_distribution(10, 3, "vasicek", window = 2, method = "exact"),
  censored_law = wcrte_null_distribution(wcrte_scheme(removals)),
  exact_test = wcrte_test(c(uniforms, NA), "wcrte", 3, NULL, "vasicek", 2, na.rm = TRUE),
  classical_test = wcrte_test(uniforms, statistic = "ks"),
  censored_test = wcrte_gof_test(
    censored$time, "pexp",
    rate = 0.1, scheme = removals, alpha = 1, alternative = "less", method = "exact"
  ),
  simulated_test = wcrte_test(
    uniforms[1:8], "ad",
    scheme = "1,0*6,2", method = "monte_carlo", B = replicates, workers = 2
  ),
  omnibus_test = wcrte_gof_test(
    c(lifetimes, NA), "weibull",
    statistic = "omnibus", B = replicates, na.rm = TRUE, workers = 2
  ),
  analysis = wcrte_analyze(c(lifetimes, NA), families = "weibull", B = replicates, na.rm = TRUE),
  omnibus_analysis = omnibus_analysis(
    censored$time,
    scheme = removals, alpha = 3, families = c("weibull", "exponential"), significance = 0.1,
    null = wcrte_distribution("pexp", rate = 0.1), B = replicates, workers = 2
  ),
  power = wcrte_power(c(8, 10), "A2"),
  comparison = wcrte_compare_estimators(5, "weibull", shape = 2),
  search = wcrte_search_schemes(7, 5, c("A2", "B2"), objective = "worst", top = 3)
)

law_numbers <- function(...) {
  list(
    error = wcrte_null_distribution(10, ...)$error,
    cdf = pwcrte(c(0.03, 0.06), design = 10, ...), sf = pwcrte(0.06, 10, ..., lower.tail = FALSE),
    ppf = c(qwcrte(c(0.05, 0.5), design = 10, ...), qwcrte(0.05, 10, ..., lower.tail = FALSE))
  )
}

calls <- alist(
  data = list(fluid, censored),
  schemes = list(wcrte_scheme(n = 9, r = 4), wcrte_scheme(n = 9, r = 4, type = "III")),
  samples = list(
    wcrte_sample(c(3, NA, 1), na.rm = TRUE),
    wcrte_sample(survival::Surv(c(5, 2, 2, 3, 5), c(1, 1, 0, 1, 0))),
    wcrte_read_sample("status.csv", time = "hours", status = "code", failure = 2),
    wcrte_read_sample(
      "removals.csv",
      time = 1, removals = "out", delimiter = ";", decimal = ",", encoding = "cp1250",
      ignore_lines = 6
    ),
    wcrte_read_sample("marks.txt", censor_mark = "+"),
    wcrte_read_sample("list.txt", layout = "list", scheme = c(1, 0, 0, 2)),
    wcrte_read_sample("gaps.csv", na.rm = TRUE),
    wcrte_read_sample("book.xlsx", sheet = "second")
  ),
  times = wcrte_from_uniforms(w = uniforms[1:8], scheme = removals, "weibull", shape = 2),
  drawn = colMeans(rprogressive(nsim = 20000, scheme = c(2, 0, 1), "pexp", rate = 2)),
  withdrawn = rowMeans(replicate(40, wcrte_censor(x = 1:6, scheme = c(2, 0, 1)))),
  measures = c(
    wcrte_measure("exponential", rate = 2, alpha = c(0.5, 1, 2)),
    wcrte_measure(pgamma, shape = 3, method = "quadrature"), wcrte_measure("pareto", shape = 2),
    wcrte_lower_bound("weibull", shape = 2, alpha = 3), wcrte_asymptotic_variance("B2", alpha = 1)
  ),
  sums = list(weights = list(
    wcrte_weights(7, 3, "modified", window = 2), wcrte_weights(removals),
    wcrte_weights(5, estimator = "lstat", positions = "i/(n+1)")
  )),
  laws = list(
    law_numbers(alpha = 3, estimator = "vasicek", window = 2, method = "exact"),
    law_numbers(estimator = "lstat", positions = "i/(n+1)")
  ),
  tests = list(
    wcrte_test(uniforms, c("cvm", "ad")),
    wcrte_test(uniforms, estimator = "lstat", positions = "i/(n+1)", alternative = "greater"),
    wcrte_gof_test(uniforms, "pbeta", 1, 1.2, estimator = "lstat", positions = "i/(n+1)"),
    wcrte_gof_test(fluid, "exponential", rate = 0.1, estimator = "modified", window = 3)
  ),
  profile = list(measure_interval = confint(wcrte_fit(fluid, "rayleigh"), conf.level = 0.8)),
  exact_studies = list(
    wcrte_power(
      10, "weibull",
      shape = 1.5, scale = 0.6, null = wcrte_distribution("pexp"), alpha = 1,
      estimator = "vasicek", window = 2, alternative = "less", significance = 0.1
    ),
    wcrte_power(10, "C2", estimator = "lstat", positions = "i/(n+1)"),
    wcrte_sample_size("A3", statistic = "wcrte", censored = 0.1, max_n = 60),
    wcrte_sample_size(
      "A2",
      power = 0.5, null = "uniform", alpha = 1, estimator = "vasicek", window = 2,
      alternative = "less", significance = 0.1, B = 100, workers = 1
    ),
    wcrte_compare_estimators(
      6, "B2",
      alpha = 3, estimator = c("lstat", "vasicek"), window = 2, positions = "i/(n+1)"
    ),
    wcrte_search_schemes(
      6, 5, "weibull",
      shape = 3, scale = 0.5, null = wcrte_distribution("pexp"), alpha = 1, alternative = "less",
      significance = 0.1, max_duration = 2.1, top = 2, method = "exhaustive", workers = 1
    )
  ),
  simulated_studies = list(
    wcrte_power(10, "A2", statistic = "ks", method = "monte_carlo", B = 5000, workers = 2),
    wcrte_compare_estimators(removals, "uniform", method = "monte_carlo", B = 5000, workers = 2)
  ),
  refusal = tryCatch(wcrte_estimate(c(1, -2, 3)), wcrte_input_error = function(error) "refused")
)
