#' Set up the Python that wcrte runs on
#'
#' Makes the virtual environment `r-wcrte`, and downloads NumPy, SciPy, pandas and openpyxl into
#' it. Later R sessions use it, unless `RETICULATE_PYTHON` or [reticulate::use_python()] names
#' another Python. With reticulate 1.41 or later this step is optional, since reticulate fetches
#' what is needed at the first call.
#'
#' @param python The path of a Python of version 3.10 or later. By default, the first on the
#'   search path.
#' @return The path of the environment's Python, invisibly.
#' @examples
#' \dontrun{
#' install_wcrte()
#' }
#' @export
install_wcrte <- function(python = NULL) {
  python <- suitable_python(python)
  tryCatch(
    {
      reticulate::virtualenv_create(python_environment, python, packages = FALSE)
      pip <- c("-m", "pip", "install", shQuote(c(python_packages, excel_package)))
      if (system2(reticulate::virtualenv_python(python_environment), pip) != 0) {
        stop("pip failed; its output is above")
      }
    },
    error = function(error) {
      refuse(
        "The environment %s could not be set up: %s. %s",
        python_environment, conditionMessage(error),
        "It needs a network, and on Debian or Ubuntu the package python3-venv.",
        class = "wcrte_setup_error"
      )
    }
  )
  steps <- c(
    if (nzchar(Sys.getenv("RETICULATE_PYTHON"))) " Unset RETICULATE_PYTHON, which overrides it.",
    if (reticulate::py_available()) " Restart R to use it."
  )
  message("The environment ", python_environment, " is ready.", steps)
  invisible(reticulate::virtualenv_python(python_environment))
}

suitable_python <- function(python) {
  if (!is.null(python) && !is_string(python)) {
    refuse("`python` must be one path.")
  }
  names <- python %||% c("python3", "python", paste0("python3.", 15:10))
  found <- Find(is_usable, Filter(nzchar, unname(Sys.which(path.expand(names)))))
  if (!is.null(found)) {
    return(found)
  }
  refuse(
    "There is no Python %s or later %s that reticulate %s can start. Run %s.",
    python_version, if (is.null(python)) "on the search path" else paste("at", python),
    format(utils::packageVersion("reticulate")),
    "install_wcrte(reticulate::install_python(\"3.11\"))",
    class = "wcrte_setup_error"
  )
}

is_usable <- function(python) {
  runs <- function(...) system2(python, shQuote(c(...)), stdout = FALSE, stderr = FALSE) == 0
  oldest <- chartr(".", ",", python_version)
  # reticulate starts a Python with this script, which in old versions fails from Python 3.12 on.
  starter <- system.file("config", "config.py", package = "reticulate")
  runs("-c", sprintf("import sys; sys.exit(sys.version_info < (%s))", oldest)) &&
    (!nzchar(starter) || runs(starter))
}
