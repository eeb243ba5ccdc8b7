# These tests also run on a machine without Python.

test_that("without a Python, the message names the setting that led there", {
  absent <- file.path(withr::local_tempdir(), "python")
  found <- in_new_process(function() {
    list(wcrte::wcrte_available(), tryCatch(wcrte::wcrte_measure("exponential"), error = identity))
  }, env = c(RETICULATE_PYTHON = absent, WORKON_HOME = dirname(absent)))
  expect_false(found[[1]])
  expect_identical(attr(found[[1]], "reason"), conditionMessage(found[[2]]))
  expect_refusal(stop(found[[2]]), "because RETICULATE_PYTHON is set", "wcrte_setup_error")
  expect_refusal(install_wcrte(absent), "no Python", "wcrte_setup_error")
  expect_refusal(install_wcrte(c("a", "b")), "one path")
})

test_that("each of reticulate's grounds for a choice is explained", {
  withr::local_envvar(WORKON_HOME = withr::local_tempdir())
  reason <- function(forced, ..., python = "/other/bin/python") {
    wcrte:::reason_for(list(python = python, forced = forced), ...)
  }
  # The grounds are as py_discover_config() of reticulate 1.28 and 1.46 words them.
  expect_identical(reason("VIRTUAL_ENV"), "VIRTUAL_ENV is set")
  expect_match(reason("'./.venv' existing in the current working directory"), "^of './.venv'")
  expect_match(reason("use_python function"), "use_virtualenv")
  expect_match(reason("use_python() function"), "use_virtualenv")
  expect_match(reason("the current process"), "inside it")
  expect_match(reason(NULL, started_elsewhere = TRUE), "started before")
  expect_null(reason("PATH"))
  expect_null(reason("py_require()"))
  expect_null(reason("RETICULATE_PYTHON", python = reticulate::virtualenv_python("r-wcrte")))
})

test_that("a running Python is asked only for packages that nobody has named", {
  wanted <- c("numpy>=1.24", "scipy>=1.11.1", "pandas>=2.0")
  requested <- c("numpy", "pandas[excel]<3", "scipy-stubs")
  expect_identical(wcrte:::not_yet_requested(wanted, requested), "scipy>=1.11.1")
})

test_that("reticulate's warning of absent packages is dropped only if all are ours", {
  warning_of <- function(absent) paste0("Some `py_require()` packages are absent:\n  ", absent)
  expect_true(wcrte:::misses_only_ours(warning_of("tqdm>=4.60 openpyxl>=3.1")))
  expect_false(wcrte:::misses_only_ours(warning_of("tqdm>=4.60 torch")))
  expect_false(wcrte:::misses_only_ours("Another warning:\n  tqdm>=4.60"))
})
