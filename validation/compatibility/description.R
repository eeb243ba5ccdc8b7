# Results as trees that JSON can hold, and the questions that each class of result must answer.

plain <- function(x) {
  if (inherits(x, "wcrte_scheme")) {
    return(format(x))
  }
  if (is.data.frame(x)) {
    columns <- lapply(x, function(column) if (is.factor(column)) as.character(column) else column)
    return(lapply(seq_len(nrow(x)), function(row) plain(lapply(columns, `[[`, row))))
  }
  if (is.matrix(x) && !is.null(attr(x, "method"))) {
    ends <- list(low = unname(x[, 1]), high = unname(x[, 2]), method = attr(x, "method"))
    return(plain(c(ends, list(tails = colnames(x)))))
  }
  if (is.list(x)) {
    return(lapply(public_fields(x), plain))
  }
  plain_vector(x)
}

plain_vector <- function(x) {
  if (length(x) > 1 || !is.null(names(x))) {
    return(lapply(as.list(x), plain_vector))
  }
  if (length(x) == 0 || is.na(x)) NULL else if (is.infinite(x)) format(x) else as.vector(x)
}

public_fields <- function(x) {
  if (!any(startsWith(class(x), "wcrte_"))) {
    return(x)
  }
  fields <- unclass(x)
  if (inherits(x, "htest")) {
    fields$title <- fields$method
    fields$method <- NULL
  }
  fields$notes <- as.list(fields[["notes"]])
  fields[setdiff(names(fields), c("arguments", "law", "distribution", "text"))]
}

# Whether the printed result holds this number to 3 digits, in whatever words.
shows <- function(x, number) {
  text <- paste(utils::capture.output(print(x)), collapse = " ")
  found <- regmatches(text, gregexpr("-?[0-9]+[.]?[0-9]*(e[-+]?[0-9]+)?", text))[[1]]
  any(abs(as.numeric(found) - number) <= 5e-3 * abs(number))
}

draws <- function(x, ...) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  plot(x, ...)
  length(grDevices::recordPlot()[[1]]) > 0
}

of_scheme <- function(x) {
  list(
    fields = unclass(x)[c("n", "r", "removals")], text = c(format(x), as.character(x)),
    summary = summary(x), printed = shows(x, x$n), plotted = draws(x),
    weights = wcrte_weights(x)
  )
}

of_estimate <- function(x) {
  resampling <- if (is.null(x$upper_limit)) "bootstrap" else "fitted"
  default <- confint(x)
  list(
    result = x, value = coef(x), summary = summary(x), printed = shows(x, coef(x)[[1]]),
    plotted = if (length(coef(x)) == 1) draws(x, alpha = 1:3),
    has_default_interval = all(default[, 1] < default[, 2]),
    log_interval = confint(x, parm = 1, level = 0.9, method = "log"),
    simulated_interval = confint(
      x,
      conf.level = 0.8, method = resampling, B = 999, family = "gamma"
    )
  )
}

of_fit <- function(x) {
  list(
    fit = x, params = coef(x), fit_summary = summary(x), loglik = c(logLik(x), AIC(x), nobs(x)),
    printed = shows(x, x$loglik), plotted = draws(x),
    measure = c(wcrte_measure(x, alpha = 3), wcrte_measure(x$distribution)),
    measure_interval = confint(x, parm = "measure", level = 0.9, alpha = 3)
  )
}

of_law <- function(x) {
  list(result = x, printed = shows(x, x$mean), plotted = draws(x, significance = 0.1))
}

of_test <- function(x) {
  list(
    result = x, is_htest = inherits(x, "htest"), printed = shows(x, x$statistic[[1]]),
    summary = summary(x)[c("test", "statistic", "pvalue_is_bound", "computation")],
    summary_has_pvalue = summary(x)$p.value[1] == x$p.value,
    error = x$error, critical_values = unname(wcrte_critical_values(x, significance = 0.1)),
    plotted = c(draws(x, conf.level = 0.9), draws(x, which = "null", significance = 0.1))
  )
}

of_analysis <- function(x) {
  list(
    analysis = x, summary = summary(x)[c("family", "aic")], plotted = draws(x),
    printed = shows(x, x$estimates$value[1]),
    measure = lapply(x$fits, wcrte_measure),
    has_critical_values = vapply(x$tests, function(test) length(wcrte_critical_values(test)), 0)
  )
}

of_table <- function(x) {
  list(
    rows = x, printed = shows(x, x$n[1]), summarised = length(summary(x)) > 0, plotted = draws(x)
  )
}

of_distribution <- function(x) {
  list(
    printed = grepl(x$label, utils::capture.output(print(x))[1], fixed = TRUE),
    measure = wcrte_measure(x)
  )
}

answers <- function(x) {
  question <- switch(class(x)[1],
    wcrte_scheme = of_scheme,
    wcrte_estimate = of_estimate,
    wcrte_fit = of_fit,
    wcrte_null_distribution = of_law,
    wcrte_test = of_test,
    wcrte_analysis = of_analysis,
    wcrte_distribution = of_distribution,
    data.frame = function(x) list(rows = x, value = coef(wcrte_estimate(x))),
    of_table
  )
  question(x)
}
