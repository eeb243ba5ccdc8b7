# Nothing here downloads. r-wrapper/check.sh runs a whole installation.

python <- reticulate::py_config()$python

# An empty home for environments, and a pip that has nowhere to look.
local_offline_home <- function(frame = parent.frame()) {
  home <- withr::local_tempdir(.local_envir = frame)
  withr::local_envvar(
    WORKON_HOME = home, PIP_NO_INDEX = "1", PIP_FIND_LINKS = home, PYTHONPATH = NA,
    .local_envir = frame
  )
  home
}

test_that("a broken environment is made anew from `python`, and is put back if that fails", {
  home <- local_offline_home()
  dir.create(file.path(home, "r-wcrte"))
  writeLines("home = /gone", file.path(home, "r-wcrte", "pyvenv.cfg"))
  expect_message(
    expect_refusal(install_wcrte(python), "pip could not install", "wcrte_setup_error"),
    paste("from", python),
    fixed = TRUE
  )
  expect_identical(dir(home, recursive = TRUE), "r-wcrte/pyvenv.cfg")
  expect_identical(readLines(file.path(home, "r-wcrte", "pyvenv.cfg")), "home = /gone")
})

test_that("a folder that is no environment is left alone", {
  notes <- file.path(local_offline_home(), "r-wcrte", "notes.txt")
  dir.create(dirname(notes))
  writeLines("mine", notes)
  expect_refusal(install_wcrte(python), "is not a virtual environment", "wcrte_setup_error")
  expect_identical(readLines(notes), "mine")
})

test_that("a Python without ssl is refused for that reason, before anything is made", {
  home <- local_offline_home()
  writeLines("raise ImportError", file.path(home, "ssl.py"))
  withr::local_envvar(PYTHONPATH = home, PYTHONDONTWRITEBYTECODE = "1")
  before <- Sys.getenv("LD_LIBRARY_PATH")
  expect_refusal(install_wcrte(python), "cannot import ssl", "wcrte_setup_error")
  expect_identical(dir(home), "ssl.py")
  expect_identical(Sys.getenv("LD_LIBRARY_PATH"), before)
})

test_that("a chosen Python that falls short is named, with the reason and both remedies", {
  home <- local_offline_home()
  writeLines("__version__ = '1.5.3'", file.path(home, "pandas.py"))
  error <- in_new_process(function(python) {
    Sys.unsetenv(c("RETICULATE_PYTHON", "RETICULATE_PYTHON_ENV"))
    reticulate::use_python(python, required = TRUE)
    tryCatch(wcrte::wcrte_measure("exponential"), error = identity)
  }, python, env = c(PYTHONPATH = home))
  parts <- c(
    paste(python, "because use_python()"), "it has pandas 1.5.3.", "-m pip install",
    "run wcrte::install_wcrte()", "Sys.setenv(RETICULATE_PYTHON = "
  )
  for (part in parts) expect_refusal(stop(error), part, "wcrte_setup_error")
})

test_that("a Python with only NumPy, SciPy and pandas is enough", {
  folder <- withr::local_tempdir()
  for (name in c("tqdm", "openpyxl", "matplotlib")) {
    writeLines("raise ModuleNotFoundError(name=__name__)", file.path(folder, paste0(name, ".py")))
  }
  p <- in_new_process(function() {
    wcrte::wcrte_test((1:20) / 21, method = "monte_carlo", B = 99)$p.value
  }, env = c(PYTHONPATH = folder))
  expect_gt(p, 0.05) # Evenly spaced values are as uniform as can be.
})
