# Classed conditions, attributed to the user's call.

refuse <- function(format, ..., class = "wcrte_input_error") {
  stop(condition(sprintf(format, ...), c(class, "wcrte_error", "error", "condition")))
}

caution <- function(format, ..., class) {
  warning(condition(sprintf(format, ...), c(class, "wcrte_warning", "warning", "condition")))
}

condition <- function(message, classes) {
  structure(list(message = message, call = user_call()), class = unlist(classes))
}

# The latest call into this package from outside it.
user_call <- function() {
  namespace <- topenv()
  exports <- mget(getNamespaceExports(namespace), namespace, ifnotfound = list(NULL))
  methods <- mget(unlist(getNamespaceInfo(namespace, "S3methods")[, 3]), namespace)
  parents <- sys.parents()
  for (frame in rev(seq_along(parents))) {
    is_entry <- any(vapply(c(exports, methods), identical, TRUE, sys.function(frame)))
    parent <- parents[frame]
    if (is_entry && (parent == 0 || !identical(environment(sys.function(parent)), namespace))) {
      return(sys.call(frame))
    }
  }
  NULL
}

# Python took the signal, so R is told of it as it would have been.
interrupt <- function() {
  Sys.sleep(0.01) # If R has it pending too, it acts now, and only once.
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  cat("\n", file = stderr())
  invokeRestart("abort")
}
