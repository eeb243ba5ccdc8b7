test_that("saved results print without Python, and answer questions in a new process", {
  set.seed(1)
  results <- list(
    exact = wcrte_gof_test(censored, with_tails, rate = 0.1),
    simulated = wcrte_gof_test(fluid, "weibull", statistic = "omnibus", B = 199),
    estimate = wcrte_estimate(censored),
    fit = wcrte_fit(censored, "weibull"),
    groups = wcrte_analyze(wcrte_read_groups(field, "lot"), families = "exponential", B = 19),
    counted = wcrte_fit(Surv(hours, status) ~ 1, "weibull", data = field, counts = count),
    plan = wcrte_plan(10, limit = 2),
    law = wcrte_null_distribution(10),
    analysis = wcrte_analyze(fluid, families = "exponential", B = 99)
  )
  questions <- quote(list(
    wcrte_critical_values(exact, 0.013), wcrte_critical_values(simulated, 0.2),
    confint(estimate, method = "log"), confint(fit), wcrte_measure(fit, alpha = 3), vcov(counted),
    wcrte_critical_values(analysis$tests$exponential$components$ad)
  ))
  path <- withr::local_tempfile()
  saveRDS(results, path)
  found <- in_new_process(function(path, questions) {
    library(wcrte)
    results <- readRDS(path)
    text <- utils::capture.output(results)
    list(text = text, started = reticulate::py_available(), answers = eval(questions, results))
  }, path, questions)
  expect_false(found$started)
  expect_identical(found$text, capture.output(results))
  expect_equal(found$answers, eval(questions, results))
})

test_that("another wcrte on Python's path is passed over, and one already imported is refused", {
  folder <- withr::local_tempdir()
  writeLines("__version__ = '9.9'", file.path(folder, "wcrte.py"))
  found <- in_new_process(function() {
    reticulate::py_run_string("import sys, wcrte")
    error <- tryCatch(wcrte::wcrte_measure("exponential"), error = identity)
    reticulate::py_run_string("del sys.modules['wcrte']")
    list(error, wcrte::wcrte_measure("exponential"), reticulate::import("wcrte")$`__file__`)
  }, env = c(PYTHONPATH = folder))
  expect_refusal(stop(found[[1]]), "already imported wcrte 9.9", "wcrte_setup_error")
  expect_equal(found[[2]], 0.75)
  expect_identical(
    normalizePath(found[[3]]),
    normalizePath(system.file("python", "wcrte", "__init__.py", package = "wcrte"))
  )
})

test_that("progress shows in RStudio, and a Python without tqdm works without it", {
  console <- function(setup) {
    path <- withr::local_tempfile()
    callr::r(function(setup) {
      wcrte::wcrte_available()
      reticulate::py_run_string(setup)
      reticulate::py_run_string("import wcrte._simulation.runner as own; own._QUIET_SECONDS = 0")
      wcrte::wcrte_analyze(wcrte::insulating_fluid, families = c("weibull", "gamma"), B = 19)
      message("done") # callr keeps only whole lines, and a bar does not end its own.
    }, list(setup), stderr = path, env = c(callr::rcmd_safe_env(), RSTUDIO = "1"))
    readLines(path, warn = FALSE)
  }
  expect_match(console("pass"), "Testing families", all = FALSE)
  expect_identical(console("import sys; sys.modules['tqdm'] = None"), "done")
})

test_that("long work can be interrupted, and the session goes on", {
  session <- callr::r_session$new()
  withr::defer(session$kill())
  marker <- withr::local_tempfile()
  work <- list(
    quote(wcrte::wcrte_test((1:20) / 21, method = "monte_carlo", B = 1e10)),
    quote(wcrte::wcrte_test((1:20) / 21, method = "monte_carlo", B = 1e10, workers = 2)),
    quote(wcrte::wcrte_measure(function(x) Sys.sleep(600)))
  )
  for (code in work) {
    unlink(marker)
    session$call(function(code, marker) {
      wcrte::wcrte_test((1:20) / 21, method = "monte_carlo", B = 9)
      tryCatch(
        {
          file.create(marker)
          eval(code)
        },
        interrupt = function(signal) "interrupted"
      )
    }, list(code, marker))
    while (!file.exists(marker) && session$poll_process(50) == "timeout") next
    Sys.sleep(0.5) # so that the signal finds the work under way
    session$interrupt()
    session$poll_process(60000)
    reply <- session$read()
    expect_identical(reply$result, "interrupted", info = toString(format(reply$error)))
    expect_equal(session$run(function() wcrte::wcrte_measure("exponential")), 0.75)
  }
})
