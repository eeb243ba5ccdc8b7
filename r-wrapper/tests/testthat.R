library(testthat)
library(wcrte)

# CRAN's machines may have no Python. The project's own check fails unless every test has run.
available <- wcrte_available()
if (!available) {
  message("Only the tests that need no Python are run. ", attr(available, "reason"))
}
test_check("wcrte", filter = if (!available) "^no-python$", stop_on_warning = TRUE)
