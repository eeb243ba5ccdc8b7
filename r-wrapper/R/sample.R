#' Check a sample and put it in one form
#'
#' Every function that takes lifetimes applies these rules, so this one is needed only to see what
#' they make of the data. Lifetimes must be finite and non-negative. With a scheme they must be
#' sorted, since each time has its removals. Censored units must leave at a failure time.
#'
#' @param x Lifetimes: a numeric vector, a right-censored [survival::Surv()] object, or a data frame
#'   with the column `time`, alone or with `status` (1 for a failure) or `removals`.
#' @param scheme The removals at each failure, if `x` does not carry them; see [wcrte_scheme()].
#' @param na.rm Whether to leave out missing values, which is possible only without a scheme.
#' @return A data frame with the sorted failure times in `time`, and `removals` if there is a
#'   scheme.
#' @examplesIf wcrte_available()
#' wcrte_sample(data.frame(time = c(5, 2, 2, 3, 5), status = c(1, 1, 0, 1, 0)))
#' @export
wcrte_sample <- function(x, scheme = NULL, na.rm = FALSE) {
  ask("sample", sample_arguments(x, scheme, na.rm))
}

#' Read lifetimes from a file
#'
#' Reads CSV, TSV, a plain list of numbers or an xlsx workbook, which holds times alone, times and
#' removals, or times and status. The options are needed only where a file is ambiguous, and then
#' the error names the one to give.
#'
#' @param path The file's name.
#' @param time,status,removals,sheet The columns and the sheet, by name or by number.
#' @param scheme The removals of a file that has none; see [wcrte_scheme()].
#' @param layout `"list"` takes every number as a time, and `"column"` takes one column and ignores
#'   the rest.
#' @param failure The status of a failed unit.
#' @param censor_mark The sign after the time of a withdrawn unit, such as `"+"`.
#' @param delimiter The sign between cells, or `"tab"` or `"space"`.
#' @param decimal `"."` or `","`.
#' @param encoding The text's encoding, such as `"cp1250"`.
#' @param ignore_lines Line numbers, or a string such as `"1-3,21"`.
#' @inheritParams wcrte_sample
#' @inherit wcrte_sample return
#' @examplesIf wcrte_available()
#' path <- tempfile(fileext = ".csv")
#' writeLines(c("Time;Removals", "0,5;2", "1,25;0", "3;1"), path)
#' wcrte_read_sample(path)
#' @export
wcrte_read_sample <- function(path, time = NULL, status = NULL, removals = NULL, scheme = NULL,
                              layout = "auto", failure = NULL, censor_mark = NULL, sheet = NULL,
                              delimiter = NULL, decimal = NULL, encoding = NULL,
                              ignore_lines = NULL, na.rm = FALSE) {
  if (!is_string(path)) {
    refuse("`path` must be the name of one file.")
  }
  ask("read_sample", list(
    path = path.expand(path), time = time, status = status, removals = removals,
    scheme = as_vector(scheme), layout = layout, failure = failure, censor_mark = censor_mark,
    sheet = sheet, delimiter = delimiter, decimal = decimal, encoding = encoding,
    ignore_lines = ignore_lines, nan_policy = nan_policy(na.rm)
  ))
}

sample_arguments <- function(x, scheme, na.rm) {
  if (is.null(x)) {
    refuse("`x` is NULL. If it is a column, check the spelling of its name.")
  }
  if (is.list(x) && !is.object(x)) {
    refuse("`x` is a list. Pass a vector, or a matrix or data frame with a column for each sample.")
  }
  list(x = x, scheme = as_vector(scheme), nan_policy = nan_policy(na.rm))
}
