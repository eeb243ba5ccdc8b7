#' Describe a sample of lifetimes
#'
#' Checks lifetimes and puts them in one form, however they were censored, counted or rounded.
#' Every function that takes lifetimes applies these rules to its `x`. So this one is needed only to
#' see what they make of the data, or to state `status`, `lower` and `upper`, `entry`,
#' `censoring` or `resolution`.
#'
#' @section Forms of a sample:
#' * A numeric vector of failure times. With a `scheme` they must be sorted, since each has its
#'   removals.
#' * A [survival::Surv()] object of type `"right"`, `"left"`, `"interval"` or `"interval2"`, or
#'   `Surv(entry, exit, event)` for units that enter late (left truncation). `Surv()` makes a row
#'   missing if its exit is not after its entry, so such rows need `na.rm = TRUE`. Several kinds of
#'   event (competing risks) are refused.
#' * A data frame, a tibble or a matrix with column names. Its columns are recognised by their names
#'   as those of a file are: `time` or `hours`, `status` or `event`, `count`, `removals`, `lower`
#'   and `upper`, and many others. A column that is not used, and could change the answer, is named
#'   in a warning. The groups of a grouped tibble are pooled, with a warning.
#' * A formula with `data`: `Surv(time, status) ~ 1`, or `time ~ 1` for a complete sample. The
#'   columns `censoring`, `resolution` and `rounding` of `data` hold as in a table, for each group.
#' * Groups: a formula such as `Surv(time, status) ~ lot`, or a named list of samples, as
#'   [wcrte_read_groups()] gives. A function of one sample then returns a named list of results.
#'
#' @param x Lifetimes: a vector, a `Surv` object, a table, a formula or a named list of groups; see
#'   [wcrte_sample()].
#' @param scheme The removals at each failure, if `x` does not carry them; see [wcrte_scheme()].
#' @param na.rm Whether to leave out rows with missing values, which is possible only without a
#'   scheme. A note counts them. In a table these are the rows without a time.
#' @param ... Must be empty.
#' @param status For a vector `x`: 1 or `TRUE` for a failure, and 0 or `FALSE` for a unit that was
#'   still alive.
#' @param data The data frame in which a formula's variables and the `counts` are looked up.
#' @param counts,weights The number of units that each row of a vector, a `Surv` object or a formula
#'   stands for, under either name.
#' @param lower,upper In place of `x`: the times between which each unit failed. `lower` is 0 or
#'   `NA` for a unit that was never seen alive, and `upper` is `Inf` or `NA` for a survivor.
#' @param censoring How the units came to be censored, which tests need: `"progressive"`,
#'   `"type_i"`, `"random"` or `"none"`. `"auto"` is the first if units left only at failures, the
#'   second if all left at the end, and otherwise the third.
#' @param resolution The step to which the failure times were rounded.
#' @param rounding The direction in which they were rounded: `"nearest"`, `"up"` or `"down"`.
#' @param entry For a vector, a `Surv` object, or `lower` and `upper`: the age at which observation
#'   of each unit began, or one age for all, if a unit that had failed by then would not be there.
#' @return A data frame that stands for the sample wherever one is taken, even after it has been
#'   saved or written to a CSV file.
#' * A complete or progressive sample has a row for each failure, with its `time`, and its
#'   `removals` if there is a scheme. A column `unranked` says that these came from rows with a
#'   status, which do not show at which of several tied failures they were made. If units only
#'   happened to leave at failures, an attribute says so, and a later `resolution` treats them as
#'   the original rows. A CSV file, a subset or changed `removals` state the scheme instead.
#' * Any other sample, and one whose counts would make that list long, has `time` and `status`, or
#'   `lower` and `upper`; the `count` of each row; and its kind of `censoring`. So do rounded
#'   field data that only look progressive.
#' * A rounded sample also has the columns `resolution` and `rounding`.
#' * A sample with late entry also has the column `entry`.
#'
#' What was assumed in reading the data is said in a message.
#' @examplesIf wcrte_available()
#' wcrte_sample(data.frame(time = c(5, 2, 2, 3, 5), status = c(1, 1, 0, 1, 0)))
#' wcrte_sample(c(10, 20, 50), status = c(1, 1, 0), counts = c(1, 2, 97))
#' wcrte_sample(lower = c(0, 10, 20), upper = c(10, 20, NA), counts = c(4, 7, 9))
#' wcrte_sample(1:3, counts = c(40, 25, 10), resolution = 1, rounding = "up")
#' wcrte_sample(c(7, 9, 12), status = c(1, 1, 0), entry = c(0, 4, 5))
#' @export
wcrte_sample <- function(x, scheme = NULL, na.rm = FALSE, ..., status = NULL, counts = NULL,
                         lower = NULL, upper = NULL, censoring = "auto", resolution = NULL,
                         rounding = "nearest", data = NULL, weights = NULL, entry = NULL) {
  refuse_dots(...)
  x <- with_columns(if (!missing(x)) list(x), status, lower, upper)
  if (!is.null(entry)) x <- with_entry(x, entry)
  stated <- list(censoring = censoring, resolution = resolution, rounding = rounding)
  found <- for_each_group(sample_arguments(), function(arguments) {
    ask_for_samples("sample", c(arguments, stated))
  })
  if (is.data.frame(found)) found else unclass(found)
}

# `given` is a list of `x`, or NULL if that is missing.
with_columns <- function(given, status, lower, upper) {
  has <- !vapply(list(given, status, lower, upper), is.null, TRUE)
  if (identical(has, c(FALSE, FALSE, TRUE, TRUE))) {
    return(lifetime_columns(lower = lower, upper = upper))
  }
  if (!has[1] || any(has[3:4])) {
    refuse("Give the lifetimes as `x`, or as both `lower` and `upper` without `x` or `status`.")
  }
  if (has[2]) with_status(given[[1]], status) else given[[1]]
}

with_status <- function(x, status) {
  if (!is.atomic(x) || inherits(x, "Surv") || NCOL(x) > 1) {
    refuse("`status` goes with a vector of times in `x`.")
  }
  lifetime_columns(x, status)
}

with_entry <- function(x, entry) {
  is_plain <- inherits(x, c("Surv", "lifetime_columns")) || (is.atomic(x) && NCOL(x) == 1)
  columns <- if (is_plain && !is.null(x)) as_columns(x)
  if (is.null(columns) || !is.null(columns$entry)) {
    refuse(paste(
      "`entry` goes with a vector, a Surv object without entry times, or `lower` and `upper`. A",
      "table has it as a column, and a formula as Surv(entry, exit, event)."
    ))
  }
  rows <- length(columns$time %||% columns$lower)
  columns$entry <- if (length(entry) == 1) rep(entry, rows) else entry
  columns
}

# The core's notes on the data become messages, unless they have been warnings.
ask_for_samples <- function(operation, arguments) {
  warned <- new.env()
  found <- withCallingHandlers(ask(operation, arguments), wcrte_warning = function(warning) {
    warned$notes <- c(warned$notes, conditionMessage(warning))
  })
  for (note in setdiff(found$notes, warned$notes)) {
    message("Note: ", note)
  }
  found$samples
}
