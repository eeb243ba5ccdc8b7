# Finding and starting Python, which waits until the first call that needs it.

state <- new.env(parent = emptyenv())

python_version <- "3.10"
python_packages <- c("numpy>=1.24", "scipy>=1.11.1", "pandas>=2.0")
excel_package <- "openpyxl>=3.1"
python_environment <- "r-wcrte"

.onLoad <- function(libname, pkgname) {
  # From version 1.41 reticulate can supply these itself, when Python is first needed.
  if (utils::packageVersion("reticulate") >= "1.41" && !reticulate::py_available()) {
    py_require <- getExportedValue("reticulate", "py_require")
    py_require(c(python_packages, excel_package), python_version = paste0(">=", python_version))
  }
}

# The Python function that answers every request.
core <- function() {
  if (is.null(state$answer)) {
    state$answer <- load_core()
  }
  state$answer
}

load_core <- function() {
  loader <- tryCatch(start_python(), error = function(error) {
    old <- utils::packageVersion("reticulate") < "1.41"
    refuse_python(paste0(
      "could not start one", if (old) " (an old reticulate cannot start Python 3.12 or later)",
      ": ", sub(":?[.]?$", "", trimws(conditionMessage(error)))
    ))
  })
  lacking <- loader$shortcomings(as.list(c(paste0("Python>=", python_version), python_packages)))
  if (nzchar(lacking)) {
    refuse_python(sprintf("%s has %s", reticulate::py_config()$python, lacking))
  }
  version <- unname(getNamespaceVersion("wcrte"))
  rival <- loader$rival(version)
  if (nzchar(rival)) {
    refuse(
      "This is wcrte %s, but Python has already imported %s. Restart R without importing it.",
      version, rival,
      class = "wcrte_setup_error"
    )
  }
  loaded <- loader$load(call_user_function)
  # Old versions of reticulate can crash if R acts on an interrupt while Python is running.
  if (loaded$suspend) function(...) suspendInterrupts(loaded$answer(...)) else loaded$answer
}

start_python <- function() {
  # As a fallback, our environment yields to any Python that the user has chosen.
  unset <- !nzchar(Sys.getenv("RETICULATE_PYTHON_FALLBACK"))
  if (unset && reticulate::virtualenv_exists(python_environment)) {
    Sys.setenv(RETICULATE_PYTHON_FALLBACK = reticulate::virtualenv_python(python_environment))
    on.exit(Sys.unsetenv("RETICULATE_PYTHON_FALLBACK"))
  }
  reticulate::py_config()
  reticulate::import_from_path("wcrte_loader", system.file("python", package = "wcrte"))
}

refuse_python <- function(finding) {
  refuse(
    "wcrte needs Python>=%s with %s, but %s.\nRun wcrte::install_wcrte(), %sthen restart R.",
    python_version, toString(python_packages), sub("[.]$", "", finding),
    if (nzchar(Sys.getenv("RETICULATE_PYTHON"))) "unset RETICULATE_PYTHON, " else "",
    class = "wcrte_setup_error"
  )
}
