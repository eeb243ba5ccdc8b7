# Printed results. None needs Python, so a saved result prints anywhere.

partial_integral <- "The integral stops at the last failure: this is not the whole measure."

# The core's text, which gives the main `numbers` to 7 digits, or else to `digits`.
print_text <- function(x, numbers = NULL, digits = 7) {
  text <- current(x)$text
  for (number in if (digits != 7) numbers[is.finite(numbers)]) {
    pattern <- sprintf("(?<![0-9.])\\Q%.7g\\E(?![0-9e]|[.][0-9])", number)
    text[-1] <- sub(pattern, format(number, digits = digits), text[-1], perl = TRUE)
  }
  writeLines(without_repeats(text))
  invisible(x)
}

# Without the notes that repeat a warning. One that names a group says more, and stays.
without_repeats <- function(text) {
  label <- "^ *Note( [(]all[)])?: "
  for (first in if (length(state$warned) > 0) rev(grep(label, text))) {
    lines <- sub(label, "", text[first:length(text)])
    count <- Position(repeats_warning, Reduce(paste, lines, accumulate = TRUE), nomatch = 0)
    text <- text[!seq_along(text) %in% (first - 1 + seq_len(count))]
  }
  text
}

say <- function(..., indent = 0) {
  writeLines(strwrap(paste0(...), getOption("width"), indent = indent, exdent = 2))
}

say_notes <- function(notes) {
  for (note in Filter(Negate(repeats_warning), notes)) {
    say("Note: ", note)
  }
}

design_text <- function(n, r, scheme) {
  if (is.null(scheme)) {
    return(sprintf("complete, n = %.0f", n))
  }
  sprintf("n = %.0f, r = %.0f failures, removals (%s)", n, r, toString(scheme$notation, width = 60))
}

pvalue_text <- function(test, digits) {
  if (test$pvalue_is_bound) {
    return(sprintf("< %.2g", test$p.value))
  }
  paste("=", format(test$p.value, digits = digits))
}

#' @export
print.wcrte_results <- function(x, ...) {
  state$warned <- NULL # a warning does not say which of the results it is about
  print(unclass(x), ...)
  invisible(x)
}

#' @export
`[.wcrte_results` <- function(x, ...) {
  structure(NextMethod(), class = class(x))
}
