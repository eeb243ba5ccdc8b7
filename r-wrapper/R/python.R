# Starting Python, which waits until the first call that needs it.

state <- new.env(parent = emptyenv())

python_version <- "3.10"
python_packages <- c("numpy>=1.24", "scipy>=1.11.1", "pandas>=2.0")
# These two are installed with the others, but a Python without them is accepted.
progress_package <- "tqdm>=4.60"
excel_package <- "openpyxl>=3.1"
wanted_packages <- c(python_packages, progress_package, excel_package)
python_environment <- "r-wcrte"

.onLoad <- function(libname, pkgname) {
  # Once Python runs, a request downloads at once, so that one waits for the first call.
  if (has_py_require() && !reticulate::py_available()) {
    py_require(wanted_packages, python_version = paste0(">=", python_version))
  }
}

# From version 1.41 reticulate can supply a Python and its packages itself.
has_py_require <- function() {
  utils::packageVersion("reticulate") >= "1.41"
}

py_require <- function(...) {
  getExportedValue("reticulate", "py_require")(...)
}

# The Python function that answers every request.
core <- function() {
  if (is.null(state$answer)) {
    state$answer <- load_core()
  }
  state$answer
}

load_core <- function() {
  loader <- tryCatch(start_python(), error = refuse_failed_start)
  version_lacking <- loader$shortcomings(list(paste0("Python>=", python_version)))
  if (nzchar(version_lacking)) {
    refuse_chosen_python(paste("is", version_lacking), mendable = FALSE)
  }
  if (has_py_require()) {
    late <- not_yet_requested(wanted_packages, py_require()$packages)
    if (length(late) > 0) py_require(late)
  }
  lacking <- loader$shortcomings(as.list(python_packages))
  if (nzchar(lacking)) {
    refuse_chosen_python(paste("has", lacking), mendable = TRUE)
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

# A running Python takes new packages, but rejects a whole request that names a known one again.
not_yet_requested <- function(wanted, requested) {
  name <- function(requirements) sub("[^[:alnum:]._-].*", "", requirements)
  wanted[!name(wanted) %in% name(requested)]
}

start_python <- function() {
  state$started_elsewhere <- state$started_elsewhere %||% reticulate::py_available()
  withCallingHandlers(
    with_variables(discovery_variables(), reticulate::py_config()),
    warning = function(warning) {
      if (misses_only_ours(conditionMessage(warning))) invokeRestart("muffleWarning")
    }
  )
  reticulate::import_from_path("wcrte_loader", system.file("python", package = "wcrte"))
}

# reticulate warns of requested packages that are absent. Ours are optional, or get our own error.
misses_only_ours <- function(message) {
  absent <- scan(text = sub(".*\n", "", message), what = "", quote = "", quiet = TRUE)
  grepl("py_require()", message, fixed = TRUE) && all(absent %in% c("numpy", wanted_packages))
}

# What steers reticulate's choice of a Python. Each yields to the user's own setting.
discovery_variables <- function() {
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) && Sys.getenv("NOT_CRAN") != "true"
  variables <- c(
    RETICULATE_PYTHON_FALLBACK = if (has_environment()) environment_python(),
    # CRAN does not allow a check to download a Python.
    RETICULATE_USE_MANAGED_VENV = if (checking) "no"
  )
  variables[vapply(names(variables), Sys.getenv, "") == ""]
}

has_environment <- function() {
  reticulate::virtualenv_exists(python_environment)
}

environment_python <- function() {
  reticulate::virtualenv_python(python_environment)
}

# Evaluates `code` with these environment variables set.
with_variables <- function(variables, code) {
  if (length(variables) > 0) {
    before <- Sys.getenv(names(variables), unset = NA, names = TRUE)
    on.exit({
      Sys.unsetenv(names(before))
      if (!all(is.na(before))) do.call(Sys.setenv, as.list(before[!is.na(before)]))
    })
    do.call(Sys.setenv, as.list(variables))
  }
  code
}
