#' Whether wcrte can compute in this session
#'
#' Starts Python, as the first call of any other function would, and reports whether that worked.
#' Examples, tests and reports can use it to run only where there is a suitable Python.
#'
#' @return `TRUE` or `FALSE`. `FALSE` has the attribute `reason`, which says what is missing and
#'   how to supply it.
#' @seealso [install_wcrte()]
#' @examples
#' wcrte_available()
#' @export
wcrte_available <- function() {
  tryCatch(
    is.function(core()),
    wcrte_setup_error = function(error) structure(FALSE, reason = conditionMessage(error))
  )
}
