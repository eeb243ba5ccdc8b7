# Finding a Python on which to build the environment.

# The description of `python`, or else of the first suitable Python on the search path.
suitable_python <- function(python) {
  names <- python %||% c("python3", "python", paste0("python3.", 15:10))
  paths <- unique(Filter(nzchar, unname(Sys.which(path.expand(names)))))
  faults <- character()
  for (path in if (is.null(python)) Filter(Negate(is_ours), paths) else paths) {
    found <- describe_python(path)
    if (is.null(found$fault)) {
      return(found)
    }
    faults <- c(faults, sprintf("* %s %s.\n", path, found$fault))
  }
  refuse(
    "There is no Python %s that wcrte can use.\n%sIt needs version %s or later. %s",
    if (is.null(python)) "on the search path" else paste("at", python),
    paste(faults, collapse = ""), python_version,
    "Name another, or run install_wcrte(reticulate::install_python(\"3.11\")).",
    class = "wcrte_setup_error"
  )
}

# Its `path`, its `version`, the `home` of its installation, and its `fault` if it has one.
describe_python <- function(path) {
  # Any Python can run this, even on another's library.
  script <- paste(
    "import sys; print('%d.%d' % sys.version_info[:2]);",
    "print(getattr(sys, 'base_prefix', sys.prefix))"
  )
  lines <- tryCatch(
    utils::tail(system2(path, shQuote(c("-c", script)), stdout = TRUE, stderr = FALSE), 2),
    error = function(error) character(),
    warning = function(warning) character()
  )
  if (length(lines) != 2 || !grepl("^[0-9]+[.][0-9]+$", lines[1])) {
    return(list(path = path, fault = "does not run as a Python"))
  }
  python <- list(path = path, version = lines[1], home = normalizePath(lines[2], mustWork = FALSE))
  c(python, fault = python_fault(python))
}

python_fault <- function(python) {
  runs <- function(...) run_python(python, c(...), stdout = FALSE, stderr = FALSE)
  # reticulate starts a Python with this script, which in old versions fails from Python 3.12 on.
  starter <- system.file("config", "config.py", package = "reticulate")
  shared <- paste(
    "import glob, os, sys, sysconfig; get = sysconfig.get_config_var;",
    "folders = filter(None, [get('LIBPL'), get('LIBDIR'), sys.base_prefix + '/lib']);",
    "files = [f for d in folders for f in glob.glob(glob.escape(d) + '/libpython3*')];",
    "sys.exit(os.name != 'nt' and all(f.endswith('.a') for f in files))"
  )
  if (numeric_version(python$version) < python_version) {
    paste("is Python", python$version)
  } else if (!runs("-c", "import ssl")) {
    "cannot import ssl, which pip needs for downloads"
  } else if (!runs("-c", "import venv, ensurepip")) {
    "cannot make virtual environments; on Debian or Ubuntu, install python3-venv"
  } else if (!runs("-c", shared)) {
    "was built without the shared library that reticulate needs"
  } else if (nzchar(starter) && !runs(starter)) {
    sprintf(
      "is Python %s, which reticulate %s cannot start",
      python$version, format(utils::packageVersion("reticulate"))
    )
  }
}

# Whether it succeeded. R puts the system's libraries first on LD_LIBRARY_PATH, where a Python from
# pyenv, say, would find the system's libpython and lose its ssl module. So its own goes before.
run_python <- function(python, arguments, ...) {
  own <- unique(dirname(Sys.glob(file.path(python$home, "lib*", "libpython*.so*"))))
  folders <- Filter(nzchar, c(own, Sys.getenv("LD_LIBRARY_PATH")))
  with_variables(
    if (length(own) > 0) c(LD_LIBRARY_PATH = paste(folders, collapse = ":")),
    system2(python$path, shQuote(arguments), ...) == 0
  )
}
