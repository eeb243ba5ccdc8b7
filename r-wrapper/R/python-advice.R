# Saying which Python reticulate chose, why, and what would help.

refuse_python <- function(finding, advice) {
  refuse(
    "wcrte needs Python>=%s with %s.\n%s\n%s",
    python_version, toString(python_packages), finding, paste(advice, collapse = "\n"),
    class = "wcrte_setup_error"
  )
}

refuse_failed_start <- function(error) {
  choice <- coming_choice()
  cause <- sub(":?[.]?$", ".", trimws(conditionMessage(error)))
  refuse_python(
    paste0(
      "reticulate could not start ",
      if (is.null(choice$reason)) "one" else paste("the one that it chose because", choice$reason),
      ": ", cause,
      if (grepl("^Error [0-9]+ occurred", cause) && !has_py_require()) {
        " An old reticulate cannot start Python 3.12 or later."
      }
    ),
    if (is.null(choice$reason)) {
      c(advise_install(), "If reticulate still chooses another Python, begin with:", switch_line())
    } else {
      advise_switch("To")
    }
  )
}

# `mendable` says whether installing packages into that Python would be enough.
refuse_chosen_python <- function(shortcoming, mendable) {
  config <- reticulate::py_config()
  reason <- reason_for(config, started_elsewhere = state$started_elsewhere)
  finding <- sprintf(
    "reticulate chose %s%s, and it %s.",
    config$python, if (is.null(reason)) "" else paste(" because", reason), shortcoming
  )
  pip <- paste(
    " ", shQuote(config$python), "-m pip install", paste(shQuote(python_packages), collapse = " ")
  )
  refuse_python(finding, if (is.null(reason)) {
    advise_install()
  } else if (isTRUE(config$ephemeral)) {
    c(
      "Restart R, and load wcrte before anything starts Python. No py_require() may conflict.",
      advise_switch("Or, to")
    )
  } else {
    c(
      if (mendable) c("To keep that Python, run this in a shell, then restart R:", pip),
      if (!is_host(config)) advise_switch(if (mendable) "Or, to" else "To")
    )
  })
}

advise_install <- function() {
  "Run wcrte::install_wcrte(), then restart R."
}

advise_switch <- function(opening) {
  c(
    sprintf(
      "%s use the environment %s, %srestart R, and begin with:", opening, python_environment,
      if (has_environment()) "" else "run wcrte::install_wcrte(), "
    ),
    switch_line()
  )
}

# RETICULATE_PYTHON outranks every other setting, so this helps whatever the reason was.
switch_line <- function() {
  sprintf(
    "  Sys.setenv(RETICULATE_PYTHON = reticulate::virtualenv_python(\"%s\"))", python_environment
  )
}

is_host <- function(config) {
  any(config$forced %in% c("the current process", "PYTHON_SESSION_INITIALIZED"))
}

is_ours <- function(python) {
  # Only the folders are resolved, since every environment's Python links to its base.
  folders <- normalizePath(dirname(c(python, environment_python())), mustWork = FALSE)
  folders[1] == folders[2]
}

# Why a Python outranks our environment, or NULL if install_wcrte() is all that it takes.
reason_for <- function(config, started_elsewhere = FALSE) {
  forced <- config$forced %||% ""
  if (is.null(config) || is_ours(config$python)) {
    NULL
  } else if (is_host(config)) {
    "R is running inside it"
  } else if (grepl("^(RETICULATE_[A-Z_]+|VIRTUAL_ENV)$", forced)) {
    paste(forced, "is set")
  } else if (startsWith(forced, "use_python")) {
    "use_python(), use_virtualenv() or use_condaenv() named it"
  } else if (!forced %in% c("", "PATH", "Windows Registry", "py_require()")) {
    paste("of", forced)
  } else if (started_elsewhere) {
    "Python was started before the first call of wcrte"
  }
}

# The Python that the first call would get, and why it outranks ours. This starts none.
coming_choice <- function() {
  if (reticulate::py_available()) {
    config <- reticulate::py_config()
    return(list(python = config$python, reason = reason_for(config)))
  }
  # These are read here because reticulate fails on one that names a missing Python.
  for (variable in c("RETICULATE_PYTHON", "RETICULATE_PYTHON_ENV")) {
    value <- Sys.getenv(variable)
    if (nzchar(value)) {
      python <- if (variable == "RETICULATE_PYTHON") value else reticulate::virtualenv_python(value)
      return(list(python = python, reason = reason_for(list(python = python, forced = variable))))
    }
  }
  # Without a fallback, an old reticulate's search may offer to install Miniconda.
  config <- if (has_environment()) {
    tryCatch(
      with_variables(discovery_variables(), reticulate::py_discover_config()),
      error = function(error) NULL
    )
  }
  list(python = config$python, reason = reason_for(config))
}
