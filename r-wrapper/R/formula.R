# Samples given as a formula, such as Surv(time, status) ~ group.

# `counts` is an expression, which is evaluated in `data` as lm() does with its weights.
formula_lifetimes <- function(formula, data, counts, na.rm, is_counted) {
  if (length(formula) != 3) {
    refuse("The formula needs the lifetimes on its left, as in Surv(time, status) ~ 1.")
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  environment(formula) <- with_surv(environment(formula))
  found <- tryCatch(
    list(
      frame = stats::model.frame(formula, data, na.action = stats::na.pass),
      counts = eval(counts, data, environment(formula))
    ),
    error = function(error) refuse("The formula cannot be evaluated: %s.", conditionMessage(error))
  )
  columns <- with_counts(as_columns(found$frame[[1]]), found$counts)
  if (!is_counted) {
    warn_of_unused_counts(data, all.vars(stats::terms(found$frame)))
  }
  groups <- found$frame[-1]
  if (length(groups) == 0) {
    return(complete_rows(columns, na.rm))
  }
  labels <- group_labels(groups)
  rows <- kept_rows(missing_rows(columns) | is.na(labels), na.rm)
  mapping(lapply(split(rows, labels[rows], drop = TRUE), function(own) {
    as_group(rows_of(columns, own))
  }))
}

# So that a formula works without library(survival).
with_surv <- function(env) {
  env <- env %||% globalenv()
  if (exists("Surv", env, mode = "function") || !nzchar(system.file(package = "survival"))) {
    return(env)
  }
  list2env(list(Surv = function(...) survival::Surv(...)), parent = env)
}

# A factor, in the order of the variables' own levels. Several are named, as in "volts=200, lot=A".
group_labels <- function(groups) {
  if (any(vapply(groups, NCOL, 0) > 1)) {
    refuse("The right of the formula must be 1, or variables that tell groups apart.")
  }
  factors <- lapply(groups, factor)
  if (length(factors) == 1) {
    return(factors[[1]])
  }
  labels <- do.call(paste, c(unname(Map(paste0, names(factors), "=", factors)), sep = ", "))
  labels[!stats::complete.cases(groups)] <- NA
  factor(labels, unique(labels[do.call(order, unname(factors))]))
}

# The core judges the columns, for which their extremes are enough.
warn_of_unused_counts <- function(data, used) {
  if (!is.data.frame(data) || nrow(data) == 0) {
    return()
  }
  unused <- Filter(is.numeric, as.list(data)[setdiff(names(data), used)])
  if (length(unused) > 0) {
    ranges <- lapply(unused, function(column) range(as.double(column)))
    ask("check_unused", list(ranges = data.frame(ranges, check.names = FALSE)))
  }
}
