# Usage: Rscript run.R LIBRARY FOLDER_OF_THE_RELEASE OUTPUT.json SEED...
#        Rscript run.R LIBRARY FOLDER_OF_THE_RELEASE OUTPUT.rds
# The first form reports the surface, and each case under each seed. The second saves the results.

arguments <- commandArgs(trailingOnly = TRUE)
library(wcrte, lib.loc = arguments[1])
source(file.path(arguments[2], "..", "description.R"))
source(file.path(arguments[2], "program.R"))
output <- arguments[3]
seeds <- as.integer(arguments[-(1:3)])

parameters_of <- function(f) {
  defaults <- vapply(formals(f), function(value) paste(deparse(value), collapse = " "), "")
  dots <- match("...", names(defaults), nomatch = length(defaults) + 1)
  kinds <- c("POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL", "KEYWORD_ONLY")
  lapply(seq_along(defaults), function(i) {
    c(
      list(name = names(defaults)[i], kind = kinds[sign(i - dots) + 2]),
      if (nzchar(defaults[[i]])) list(default = defaults[[i]])
    )
  })
}

surface <- function() {
  methods <- getNamespaceInfo("wcrte", "S3methods")
  exports <- sort(getNamespaceExports("wcrte"))
  values <- c(
    sapply(exports, getExportedValue, ns = "wcrte", simplify = FALSE),
    mget(unlist(methods[, 3]), asNamespace("wcrte"))
  )
  lapply(values, function(f) list(parameters = if (is.function(f)) parameters_of(f) else list()))
}

# A case that two seeds leave unchanged is not run again.
over_seeds <- function(call) {
  run <- function(seed) {
    set.seed(seed)
    plain(eval(call, globalenv()))
  }
  runs <- lapply(utils::head(seeds, 2), run)
  if (length(unique(runs)) == 1) runs else c(runs, lapply(seeds[-(1:2)], run))
}

if (endsWith(output, ".rds")) {
  replicates <- 99
  set.seed(1)
  saveRDS(lapply(results, eval, globalenv()), output, compress = "xz")
} else {
  replicates <- 1999
  stored <- readRDS(file.path(arguments[2], "records", "results.rds"))
  asked <- function(values) lapply(values, function(value) call("answers", value))
  found <- list(
    surface = surface(),
    stored = lapply(asked(stored), over_seeds),
    numbers = lapply(c(asked(results), calls), over_seeds)
  )
  jsonlite::write_json(found, output, auto_unbox = TRUE, digits = NA, null = "null")
}
