library(testthat)
library(wcrte)

test_check("wcrte", stop_on_warning = TRUE)
