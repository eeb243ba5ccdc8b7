# Pieces of printed results. None needs Python, so a saved result prints anywhere.

say <- function(..., indent = 0) {
  writeLines(strwrap(paste0(...), getOption("width"), indent = indent, exdent = 2))
}

say_notes <- function(notes) {
  for (note in notes) {
    say("Note: ", note)
  }
}

design_text <- function(n, r, scheme) {
  if (is.null(scheme)) {
    return(sprintf("complete, n = %.0f", n))
  }
  sprintf("n = %.0f, r = %.0f failures, removals (%s)", n, r, toString(scheme$notation, width = 60))
}

estimator_text <- function(x) {
  paste0(
    x$estimator, " estimator",
    if (!is.null(x$window)) paste(", window", x$window),
    if (x$estimator == "lstat") paste(", positions", x$positions)
  )
}

pvalue_text <- function(test, digits) {
  if (test$pvalue_is_bound) {
    return(sprintf("< %.2g", test$p.value))
  }
  paste("=", format(test$p.value, digits = digits))
}
