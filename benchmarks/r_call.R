# Usage: Rscript benchmarks/r_call.R, with the R package installed.
# Prints two numbers: milliseconds for a small, warm wcrte_estimate() from R, and for the same call
# timed inside the same Python. R always computes the standard error, which Python leaves until it
# is asked for, so that work counts against R.

library(wcrte)

calls <- 300L
rounds <- 7
x <- insulating_fluid$time
invisible(wcrte_estimate(x))

reticulate::py_run_string("import timeit, wcrte; x = wcrte.datasets.insulating_fluid().times")
in_python <- sprintf("timeit.timeit(lambda: wcrte.estimate(x), number=%d)", calls)

seconds <- replicate(rounds, c(
  system.time(for (call in seq_len(calls)) wcrte_estimate(x))[["elapsed"]],
  reticulate::py_eval(in_python)
))
milliseconds <- 1000 * apply(seconds, 1, median) / calls
cat(sprintf("%.3f %.3f\n", milliseconds[1], milliseconds[2]))
