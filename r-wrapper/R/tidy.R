#' Results as tidy tables
#'
#' Methods for `tidy()` and `glance()` of the packages generics and broom, which take effect when
#' either is loaded.
#'
#' @param x A result, or a list of results by statistic, family or group as this package gives it.
#' @param conf.int Whether to add a likelihood interval for each parameter.
#' @param conf.level Its confidence level.
#' @param ... For a list, the arguments of each result's method. Otherwise it is not used.
#' @return A tibble, or a data frame if the package tibble is not installed.
#' * `tidy()` of a fit has a row for each parameter, and `glance()` one row with the `family`,
#'   `logLik`, `AIC`, `BIC`, `nobs` and `failures`.
#' * `tidy()` of a test is one row, with each fitted parameter under its own name. The parameters
#'   are repeated as `estimate`, or `estimate1` and so on, which is what broom makes of any `htest`.
#' * `tidy()` of an estimate has a row for each sample, of an analysis one for each family, and of
#'   a comparison or an analysis of groups one for each group. `glance()` of a comparison is its
#'   test.
#' * A list gives all its results' rows, with their names in the column `name`.
#' @examplesIf wcrte_available() && requireNamespace("generics", quietly = TRUE)
#' fit <- wcrte_fit(insulating_fluid, "weibull")
#' generics::tidy(fit, conf.int = TRUE)
#' generics::glance(fit)
#' generics::tidy(wcrte_gof_test(insulating_fluid, "weibull", statistic = c("ks", "ad"), B = 199))
#' @name wcrte-tidy
NULL

# lintr does not know generics that are not imported.
# nolint start: object_name_linter.

#' @rdname wcrte-tidy
#' @exportS3Method generics::tidy
tidy.wcrte_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  terms <- fitted_names(x)
  table <- data.frame(
    term = terms, estimate = x$params[terms], std.error = x$standard_errors[terms]
  )
  if (flag(conf.int, "conf.int")) {
    ends <- confint(x, terms, conf.level = conf.level)
    table[c("conf.low", "conf.high")] <- list(unname(ends[, 1]), unname(ends[, 2]))
  }
  as_tidy(table)
}

#' @rdname wcrte-tidy
#' @exportS3Method generics::glance
glance.wcrte_fit <- function(x, ...) {
  as_tidy(data.frame(
    family = x$family, logLik = x$loglik, AIC = x$aic, BIC = stats::BIC(x), nobs = x$n,
    failures = x$r
  ))
}

#' @rdname wcrte-tidy
#' @exportS3Method generics::tidy
tidy.wcrte_test <- function(x, ...) {
  params <- as.list(x$estimate)
  numbered <- if (length(params) == 1) "estimate" else sprintf("estimate%d", seq_along(params))
  as_tidy(list2DF(c(
    list(test = x$name, statistic = unname(x$statistic), p.value = x$p.value), params,
    list(pvalue_is_bound = x$pvalue_is_bound, parameter = unname(x$parameter), method = x$method),
    list(alternative = x$alternative), stats::setNames(params, numbered)
  )))
}

#' @exportS3Method generics::tidy
tidy.wcrte_estimate <- function(x, ...) {
  table <- summary(x)
  names(table)[1:2] <- c("estimate", "std.error")
  as_tidy(data.frame(term = names(x$value) %||% x$measure, table))
}

#' @exportS3Method generics::tidy
tidy.wcrte_analysis <- function(x, ...) {
  table <- x$families
  table$age <- rep(x[["age"]], nrow(table))
  as_tidy(table)
}

#' @exportS3Method generics::tidy
tidy.wcrte_group_analysis <- function(x, ...) {
  as_tidy(x$table)
}

#' @exportS3Method generics::tidy
tidy.wcrte_group_comparison <- function(x, ...) {
  table <- summary(x)
  usual <- c(value = "estimate", standard_error = "std.error", low = "conf.low", high = "conf.high")
  names(table)[match(names(usual), names(table))] <- usual
  as_tidy(table)
}

#' @exportS3Method generics::glance
glance.wcrte_group_comparison <- function(x, ...) {
  table <- data.frame(x[c("statistic", "df", "p.value")], until = x$until %||% Inf)
  table$age <- x[["chosen_age"]]
  as_tidy(table)
}

#' @rdname wcrte-tidy
#' @exportS3Method generics::tidy
tidy.wcrte_results <- function(x, ...) {
  stacked(lapply(x, generics::tidy, ...))
}

#' @exportS3Method generics::glance
glance.wcrte_results <- function(x, ...) {
  stacked(lapply(x, generics::glance, ...))
}

# nolint end

# Tables one below another, each with its name. A column that one lacks is NA there.
stacked <- function(tables) {
  columns <- setdiff(unlist(lapply(tables, names)), "name")
  rows <- Map(function(table, name) {
    table <- as.data.frame(table)
    table[setdiff(columns, names(table))] <- NA
    inner <- table[["name"]]
    data.frame(name = if (is.null(inner)) name else paste0(name, ", ", inner), table[columns])
  }, tables, names(tables))
  as_tidy(do.call(rbind, unname(rows)) %||% data.frame(name = character()))
}

as_tidy <- function(table) {
  rownames(table) <- NULL
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}
