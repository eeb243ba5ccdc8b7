# Samples given as a formula, such as Surv(time, status) ~ group.

# `counts` is an expression, which is evaluated in `data` as lm() does with its weights.
formula_lifetimes <- function(formula, data, counts, na.rm, is_counted) {
  if (length(formula) != 3) {
    refuse("The formula needs the lifetimes on its left, as in Surv(time, status) ~ 1.")
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  formula <- with_surv(formula)
  found <- tryCatch(
    list(
      frame = stats::model.frame(formula, data, na.action = stats::na.pass),
      counts = eval(counts, data, environment(formula))
    ),
    error = function(error) refuse("The formula cannot be evaluated: %s.", conditionMessage(error))
  )
  columns <- with_counts(as_columns(found$frame[[1]]), found$counts)
  known <- list(has_counts = is_counted, has_entry = !is.null(columns$entry))
  warn_of_unused_columns(data, all.vars(stats::terms(found$frame)), known)
  groups <- found$frame[-1]
  labels <- if (length(groups) > 0) group_labels(groups)
  rows <- kept_rows(columns, na.rm, is.na(labels %||% 0))
  parts <- if (is.null(labels)) list(rows) else split(rows, labels[rows], drop = TRUE)
  settings <- formula_settings(data, formula, found$frame, parts)
  samples <- Map(function(own, one) {
    structure(rows_of(columns, own), settings = one)
  }, parts, settings)
  if (is.null(labels)) {
    return(structure(samples[[1]], as_given = attr(data, "as_given", exact = TRUE)))
  }
  mapping(lapply(samples, as_group))
}

# What columns such as `resolution` state for each of the `parts` of the rows. The core judges them.
formula_settings <- function(data, formula, frame, parts) {
  data <- if (is.list(data)) Filter(function(column) NROW(column) == nrow(frame), as.list(data))
  is_named <- grepl("censoring|resolution|rounding|unranked", names(data), ignore.case = TRUE)
  columns <- data[is_named & !names(data) %in% all.vars(formula[[2]])]
  columns <- Filter(function(column) is.null(dim(column)), columns)
  if (length(columns) == 0 || sum(lengths(parts)) == 0) {
    return(vector("list", length(parts)))
  }
  # A resolution is in the units of the data, which hours / 24 or log(hours) would leave. Beside a
  # column `time` it is that column's, and not that of one made from it.
  timed <- if ("time" %in% names(data)) data["time"] else data
  times_of <- function(x) {
    place <- if (identical(attr(x, "type"), "counting")) 2 else 1
    as.double(if (inherits(x, "Surv")) unclass(x)[, place] else x)
  }
  times <- times_of(frame[[1]])
  holds_times <- function(x) is.numeric(unclass(x)) && identical(times_of(x), times)
  found <- ask("formula_settings", list(
    columns = list2DF(columns), groups = lapply(parts, as_vector),
    grouping = as.list(all.vars(stats::terms(frame))),
    has_own_times = any(vapply(timed, holds_times, TRUE))
  ))
  lapply(found, mapping)
}

# So that a formula works without library(survival). A Surv() of the user's own is left alone.
with_surv <- function(formula) {
  env <- environment(formula) %||% globalenv()
  own <- get0("Surv", env, mode = "function")
  is_usual <- is.null(own) || identical(environmentName(environment(own)), "survival")
  if (is.call(formula[[2]]) && identical(formula[[2]][[1]], quote(survival::Surv))) {
    formula[[2]][[1]] <- surv_in_one_unit
  }
  is_replaced <- is_usual && nzchar(system.file(package = "survival"))
  environment(formula) <- list2env(list(Surv = surv_in_one_unit)[is_replaced], parent = env)
  formula
}

# Surv() drops the units of durations, and a difference of two times chooses its own unit.
surv_in_one_unit <- function(time, time2, ...) {
  if (!missing(time2) && inherits(time, "difftime") && inherits(time2, "difftime")) {
    time <- as.numeric(time, units = units(time2))
  }
  survival::Surv(time, time2, ...)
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
warn_of_unused_columns <- function(data, used, known) {
  if (!is.data.frame(data) || nrow(data) == 0) {
    return()
  }
  unused <- Filter(is.numeric, as.list(data)[setdiff(names(data), used)])
  if (length(unused) > 0) {
    ranges <- lapply(unused, function(column) range(as.double(column)))
    ask("check_unused", c(list(ranges = data.frame(ranges, check.names = FALSE)), known))
  }
}
