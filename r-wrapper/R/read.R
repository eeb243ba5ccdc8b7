#' Read lifetimes from a file or a table
#'
#' Reads CSV, TSV, a plain list of numbers, an xlsx workbook or a data frame. Columns are recognised
#' by their names. The arguments that choose them are needed only where a table is ambiguous, and
#' then the error names the one to give. `wcrte_read_groups()` reads one sample for each group of
#' rows.
#'
#' @param path The file's name, or a data frame.
#' @param time,status,removals,sheet The columns and the sheet, by name or by number.
#' @param scheme The removals of a file that has none; see [wcrte_scheme()].
#' @param layout `"list"` takes every number as a time, and `"column"` takes one column and ignores
#'   the rest.
#' @param failure The status of a failed unit, or one for each mode of failure.
#' @param censor_mark The sign after the time of a withdrawn unit, such as `"+"`.
#' @param delimiter The sign between cells, or `"tab"` or `"space"`.
#' @param decimal `"."` or `","`.
#' @param encoding The text's encoding, such as `"cp1250"`.
#' @param ignore_lines Line numbers, or a string such as `"1-3,21"`.
#' @param ... For `wcrte_read_groups()`, any argument of `wcrte_read_sample()`, by its full name.
#'   Otherwise it must be empty.
#' @param count The column of the number of units in each row.
#' @param lower,upper The columns of the times between which each failure lies, in place of `time`.
#' @param ignore_columns Columns to leave out without a warning.
#' @param entry The column of the ages at which observation of the units began (late entry). The
#'   times must be ages too. Beside `start_date` it holds dates.
#' @param censored_side `"right"` if a censored unit was still running at its time, or `"left"` if
#'   it had failed by then, as with a value below a detection limit. A cell such as `<0.5` needs no
#'   argument.
#' @param start_date,end_date The columns of the dates on which each life began and ended, in place
#'   of `time`: text, `Date` or `POSIXct`.
#' @param time_unit The unit of lifetimes that come from dates or durations: `"seconds"`,
#'   `"minutes"`, `"hours"`, `"days"`, `"weeks"`, `"months"` or `"years"`. By default it is days,
#'   but a `difftime` keeps its own unit. A note names the unit.
#' @param group The column or columns that tell the groups apart. By default they are those of a
#'   grouped tibble.
#' @inheritParams wcrte_sample
#' @return A data frame, as from [wcrte_sample()]; or from `wcrte_read_groups()` a named list of
#'   them, in natural order.
#' @examplesIf wcrte_available()
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Time;Removals", "0,5;2", "1,25;0", "3;1"), path)
#' wcrte_read_sample(path)
#'
#' writeLines(c("lot,hours,event,qty", "A,9,Failed,2", "A,20,Censored,8", "B,4,Failed,3"), path)
#' wcrte_read_groups(path, "lot")
#' @export
wcrte_read_sample <- function(path, time = NULL, status = NULL, removals = NULL, scheme = NULL,
                              layout = "auto", failure = NULL, censor_mark = NULL, sheet = NULL,
                              delimiter = NULL, decimal = NULL, encoding = NULL,
                              ignore_lines = NULL, na.rm = FALSE, ..., count = NULL, lower = NULL,
                              upper = NULL, censoring = "auto", resolution = NULL,
                              rounding = "nearest", ignore_columns = NULL, entry = NULL,
                              censored_side = "right", start_date = NULL, end_date = NULL,
                              time_unit = NULL) {
  refuse_dots(...)
  ask_for_samples("read_sample", reading_arguments(path, supplied(reading_options())))
}

#' @rdname wcrte_read_sample
#' @export
wcrte_read_groups <- function(path, group = NULL, ...) {
  options <- list(...)
  unknown <- setdiff(names(options) %||% rep("", length(options)), reading_options())
  if (length(unknown) > 0) {
    refuse_argument(unknown[1])
  }
  options["group"] <- list(group %||% grouping_columns(path))
  ask_for_samples("read_groups", reading_arguments(path, options))
}

reading_options <- function() {
  setdiff(names(formals(wcrte_read_sample)), c("path", "..."))
}

reading_arguments <- function(path, options) {
  if (is.data.frame(path) || is.matrix(path)) {
    # The columns that the user does not choose are the core's to judge, grouped or not.
    path <- structure(as.data.frame(path), notes = NULL)
    # As labels, moments keep R's short form.
    is_label <- names(path) %in% options[["group"]] | seq_along(path) %in% options[["group"]]
    is_label <- is_label & vapply(path, inherits, NA, "POSIXt")
    path[is_label] <- lapply(path[is_label], as.character)
  } else if (is_string(path)) {
    path <- path.expand(path)
  } else {
    refuse("`path` must be the name of one file, or a data frame.")
  }
  options["time_unit"] <- list(options[["time_unit"]])
  if ("na.rm" %in% names(options)) {
    options$nan_policy <- nan_policy(options$na.rm)
    options$na.rm <- NULL
  }
  options["scheme"] <- list(as_vector(options[["scheme"]]))
  if (is.logical(options[["failure"]])) {
    options$failure <- as.character(options$failure)
  }
  c(list(path = path), options)
}
