#' Set up the Python that wcrte runs on
#'
#' Makes the virtual environment `r-wcrte`, and downloads NumPy, SciPy, pandas, tqdm and openpyxl
#' into it. With reticulate 1.41 or later this step is optional, since reticulate fetches what is
#' needed at the first call.
#'
#' A working environment is kept, and gains what it lacks. It is made anew, without any packages
#' that you added, if it is broken or if `python` is not the Python that it was made from. Should
#' that fail, the old one is put back.
#'
#' Later R sessions use the environment, unless something else chooses a Python: for instance
#' `RETICULATE_PYTHON`, `RETICULATE_PYTHON_ENV`, [reticulate::use_python()] or, in current versions
#' of reticulate, `VIRTUAL_ENV` or a folder `.venv`. The closing message says if that is so.
#'
#' @param python The path of a Python of version 3.10 or later. By default, the first suitable one
#'   on the search path.
#' @return The path of the environment's Python, invisibly.
#' @seealso [wcrte_available()]
#' @examples
#' \dontrun{
#' install_wcrte()
#' }
#' @export
install_wcrte <- function(python = NULL) {
  if (!is.null(python) && !is_string(python)) {
    refuse("`python` must be one path.")
  }
  base <- if (!is.null(python)) suitable_python(python)
  present <- if (has_environment()) describe_python(environment_python())
  works <- !is.null(present) && is.null(present$fault) &&
    run_python(present, c("-c", "import pip"), stderr = FALSE)
  origin <- c("version", "home")
  if (works && (is.null(base) || identical(base[origin], present[origin]))) {
    install_packages(present)
  } else {
    make_environment(base %||% suitable_python(NULL))
  }
  announce_environment()
  invisible(environment_python())
}

# All or nothing: half an environment would be chosen in later sessions, and fail there.
make_environment <- function(base) {
  force(base)
  folder <- dirname(dirname(environment_python()))
  check_replaceable(folder)
  # An environment cannot be built elsewhere and moved, so the old one steps aside.
  old <- tempfile(paste0(python_environment, "-old-"), dirname(folder))
  if (file.exists(folder) && !file.rename(folder, old)) {
    refuse_install(paste(folder, "cannot be replaced"))
  }
  on.exit({
    unlink(folder, recursive = TRUE)
    if (file.exists(old)) file.rename(old, folder)
  })
  message("Making ", folder, " from ", base$path, " (Python ", base$version, ").")
  if (!run_python(base, c("-m", "venv", folder))) {
    refuse_install("Python could not make its folder, for the reason printed above")
  }
  install_packages(utils::modifyList(base, list(path = environment_python())))
  on.exit(unlink(old, recursive = TRUE))
}

check_replaceable <- function(folder) {
  if (reticulate::py_available() && is_ours(reticulate::py_config()$python)) {
    refuse_install("this session is using it. Restart R, and call install_wcrte() first")
  }
  is_empty <- dir.exists(folder) && length(dir(folder, all.files = TRUE, no.. = TRUE)) == 0
  if (file.exists(folder) && !is_empty && !has_environment()) {
    refuse_install(paste(folder, "exists, and is not a virtual environment. Move it away"))
  }
}

install_packages <- function(python) {
  if (!run_python(python, c("-m", "pip", "install", wanted_packages))) {
    refuse_install("pip could not install the packages, for the reason printed above")
  }
}

refuse_install <- function(cause) {
  refuse(
    "The environment %s could not be set up: %s.", python_environment, cause,
    class = "wcrte_setup_error"
  )
}

announce_environment <- function() {
  choice <- coming_choice()
  steps <- if (!is.null(choice$reason)) {
    c(
      sprintf("But reticulate chooses %s, because %s.", choice$python, choice$reason),
      advise_switch("To")
    )
  } else if (reticulate::py_available()) {
    "Restart R to use it."
  }
  message(paste(c(sprintf("The environment %s is ready.", python_environment), steps),
    collapse = "\n"
  ))
}
