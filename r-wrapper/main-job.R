# Usage: Rscript main-job.R LIBRARY [ENVIRONMENT]
# Runs the main job with the package installed in LIBRARY, on the Python core that it carries.
# If ENVIRONMENT is given, the package must find that virtual environment by itself.

arguments <- normalizePath(commandArgs(TRUE), mustWork = TRUE)
folder <- arguments[1]
library(wcrte, lib.loc = folder)
stopifnot(!reticulate::py_available())

test <- wcrte_gof_test(insulating_fluid_censored, "pexp", rate = 0.1)
stopifnot(
  abs(wcrte_estimate(insulating_fluid)$value - 218.2337) < 1e-4,
  abs(wcrte_estimate(insulating_fluid_censored)$value - 5.722271) < 1e-6,
  abs(qwcrte(0.025, 20) - 0.05544779) < 1e-7,
  test$computation == "exact",
  startsWith(normalizePath(reticulate::import("wcrte")$`__file__`), folder)
)
if (length(arguments) > 1) {
  for (name in c("numpy", "scipy", "pandas", "tqdm", "openpyxl")) {
    stopifnot(startsWith(normalizePath(reticulate::import(name)$`__file__`), arguments[2]))
  }
}
cat("The package installed in", basename(folder), "runs the main job.\n")
