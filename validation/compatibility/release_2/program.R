# A program that uses the exports, methods and arguments that 614c7bc added.

library(survival)
# The warnings about these small samples are sentences, which may come and go.
options(warn = -1)

field <- read.csv("field.csv")
times <- c(0.43, 0.91, 1.62, 2.11, 2.69, 2.97, 3.58, 4.12, 4.74, 5.21, 6.14, 7.35, 10.26)
truth <- wcrte_distribution("weibull", shape = 1.7, scale = 4.5)
losses <- wcrte_distribution("exponential", rate = 0.1)
samples <- list(
  type_i = wcrte_sample(pmin(times, 5.5), status = times <= 5.5),
  random = wcrte_sample(Surv(hours, status) ~ 1, data = field, counts = count),
  rounded = wcrte_sample(1:6, counts = c(4, 9, 12, 8, 5, 3), resolution = 1, rounding = "up"),
  inspected = wcrte_sample(lower = 0:4, upper = c(1:4, Inf), counts = c(7, 12, 13, 8, 10)),
  overlapping = wcrte_sample(
    Surv(c(NA, 1, 2, 2.5, 3, 4, 5, 7), c(1.5, 2.2, 2, 4.5, 5.5, 4, 8, NA), type = "interval2")
  )
)
testable <- samples[names(samples) != "overlapping"]
by_lot <- Surv(hours, status) ~ lot

# The call `make` with each of the samples as its `x`.
for_each <- function(prefix, samples, make) {
  make <- substitute(make)
  calls <- lapply(names(samples), function(name) {
    do.call(substitute, list(make, list(x = call("[[", quote(samples), name))))
  })
  stats::setNames(calls, paste(prefix, names(samples)))
}

# One result of each class and form. The release saved these, and each later version remakes them.
results <- c(
  for_each("sample", samples, wcrte_sample(x)),
  for_each("estimate", samples, wcrte_estimate(x)),
  for_each("fit", samples, wcrte_fit(x, "weibull")),
  for_each("test", testable, wcrte_gof_test(x, "weibull", statistic = "ad", B = replicates)),
  for_each("analysis", samples[3:5], wcrte_analyze(x, families = "weibull", B = 39)),
  alist(
    aged = wcrte_estimate(samples$random, weight = 0, kind = "residual", age = 1, until = 5),
    scipy_fit = wcrte_fit(times, "scipy.stats.rayleigh", known_params = c(loc = 0)),
    grouped_fits = wcrte_fit(by_lot, "exponential", data = field, weights = count),
    grouped_analysis = wcrte_analyze(
      by_lot,
      families = "exponential", B = 39, weight = 0, data = field, counts = count
    ),
    comparison = wcrte_compare_groups(
      by_lot,
      data = field, alpha = 3, weight = 0, age = 0.5, until = 5, conf.level = 0.9, B = 99,
      counts = count
    ),
    law = wcrte_null_distribution(10, weight = 0, kind = "past"),
    random_plan = wcrte_plan(30, limit = 6, censoring_times = losses),
    inspected_plan = wcrte_plan(design = 50, inspections = 1:4),
    rounded_plan = wcrte_plan(wcrte_scheme("2,0*14,3"), resolution = 0.5, rounding = "down")
  )
)

# What is held of a result whose numbers may be bettered.
keys <- function(x) {
  held <- grep("^(pvalue_(score|spacings)|law$|arguments$)", names(x), invert = TRUE, value = TRUE)
  sapply(held, function(name) "present", simplify = FALSE)
}

prints <- function(x) length(utils::capture.output(print(x))) > 0

of_any_sample <- function(x) {
  list(rows = x, loglik = wcrte_fit(x, "exponential")$loglik)
}

of_any_estimate <- function(x) {
  list(
    result = x, tidy = generics::tidy(x), printed = shows(x, coef(x)),
    log_interval = confint(x, level = 0.9, method = "log")
  )
}

of_any_fit <- function(x) {
  list(
    fit = x, covariance = c(vcov(x)), glance = generics::glance(x), printed = shows(x, x$loglik),
    drawn = dim(simulate(x, nsim = 2, seed = 1)),
    fitted = c(unname(predict(x, times = 2)), unname(quantile(x, probs = 0.1))),
    profile = list(
      tidy = generics::tidy(x, conf.int = TRUE, conf.level = 0.9),
      survival = c(predict(x, 2, type = "survival", interval = "confidence", level = 0.9)),
      measure_interval = confint(x, weight = 0, kind = "residual", age = 1, until = 5)
    )
  )
}

of_any_test <- function(x) {
  list(
    keys = keys(x), tidy = keys(generics::tidy(x)), printed = prints(x),
    result = unclass(x)[c("name", "statistic", "p.value", "n", "r", "fit")],
    has_critical_values = length(wcrte_critical_values(x)), plotted = draws(x, which = "null")
  )
}

of_any_analysis <- function(x) {
  list(
    keys = keys(x), columns = keys(generics::tidy(x)), estimates = x$estimates, fits = x$fits,
    families = summary(x)[c("family", "aic", "measure", "measure_low", "measure_high")],
    printed = shows(x, x$estimates$value[1]), plotted = draws(x, which = "probability")
  )
}

of_group_analysis <- function(x) {
  list(
    keys = keys(x), columns = keys(generics::tidy(x)), printed = prints(x), plotted = draws(x),
    rows = summary(x)[c("group", "n", "r", "estimate")], first = x$analyses[[1]]$fits
  )
}

of_comparison <- function(x) {
  list(
    keys = keys(x), columns = keys(generics::tidy(x)), glance = generics::glance(x),
    rows = summary(x)[c("group", "n", "r", "value", "standard_error", "ratio")],
    printed = shows(x, x$statistic), plotted = draws(x, which = "measure")
  )
}

of_results <- function(x) {
  list(fits = generics::tidy(x), glance = generics::glance(x[1]), printed = prints(x))
}

of_plan <- function(x) {
  drawn <- wcrte_simulate(plan = x, distribution = truth)
  list(
    keys = keys(x), printed = shows(x, x$n), n = wcrte_fit(drawn, "exponential")$n,
    share = wcrte_power(
      x, truth,
      null = wcrte_distribution("pexp", rate = 0.25), statistic = "ad", method = "monte_carlo",
      B = 1000
    )$power
  )
}

answers <- function(x) {
  question <- switch(class(x)[1],
    data.frame = of_any_sample,
    wcrte_estimate = of_any_estimate,
    wcrte_fit = of_any_fit,
    wcrte_test = of_any_test,
    wcrte_analysis = of_any_analysis,
    wcrte_group_analysis = of_group_analysis,
    wcrte_group_comparison = of_comparison,
    wcrte_results = of_results,
    wcrte_null_distribution = of_law,
    wcrte_plan = of_plan
  )
  question(x)
}

# The tables that Python reads as DataFrames with no argument, as R's data frames.
frames <- function() {
  root <- file.path(arguments[2], "..", "..", "..")
  lines <- readLines(file.path(root, "tests", "compatibility", "release_2", "tables.txt"))
  is_heading <- startsWith(lines, "== ")
  ways <- c("", lines[is_heading])[cumsum(is_heading) + 1]
  chosen <- lines[grepl("frame", ways) & grepl(" / ", lines) & !grepl(" <= ", lines)]
  lapply(stats::setNames(nm = chosen), function(line) {
    frame <- read.csv(text = gsub(" / ", "\n", line), check.names = FALSE)
    sample <- suppressMessages(wcrte_sample(frame))
    rows <- utils::capture.output(write.csv(sample, quote = FALSE, row.names = FALSE))
    paste(rows, collapse = " / ")
  })
}

calls <- alist(
  frames = frames(),
  files = list(
    wcrte_read_sample("days.csv", count = "count", resolution = 1, rounding = "down"),
    wcrte_read_sample("field.csv", censoring = "random", ignore_columns = "lot"),
    wcrte_read_groups(
      "visits.csv",
      group = "site", lower = "a", upper = "b", count = "units", ignore_columns = "note"
    ),
    wcrte_read_groups(field, "lot")
  ),
  left = wcrte_sample(Surv(c(1, 2, 4), c(0, 1, 1), type = "left")),
  measures = c(
    wcrte_measure(truth, weight = 0, age = 1, until = 3),
    wcrte_measure(truth, weight = 0, kind = "past", until = 4), wcrte_lower_bound(truth, weight = 0)
  ),
  sums = list(weights = wcrte_weights(6, weight = 0, kind = "past")),
  has_density = dwcrte(0.06, design = 10) > 0,
  tests = wcrte_gof_test(times, truth, statistic = c("spacings", "wang")),
  relative_test = wcrte_test(times / 11, weight = 0, kind = "past"),
  power = wcrte_power(10, "A2", weight = 0, kind = "past"),
  plots = c(
    draws(wcrte_fit(samples$random, "weibull"), which = "probability", conf.level = 0.9),
    draws(wcrte_fit(samples$overlapping, "weibull"), which = "survival"),
    draws(wcrte_estimate(samples$type_i, until = 5), which = "age", age = 0:1)
  ),
  available = wcrte_available()
)
