# Classed conditions, attributed to the user's call.

refuse <- function(format, ..., class = "wcrte_input_error") {
  stop(condition(sprintf(format, ...), c(class, "wcrte_error", "error", "condition")))
}

caution <- function(format, ..., class) {
  warning(condition(sprintf(format, ...), c(class, "wcrte_warning", "warning", "condition")))
}

# As warning(), but it remembers what reached the console, which a result need not print again.
give_warning <- function(warning) {
  withRestarts(
    {
      signalCondition(warning)
      # No handler took it. They have all seen it, so R is given it under a class that they ignore.
      warning(structure(warning, class = "condition"))
      # From within lapply() or the like, a warning does not say which result it is about.
      is_typed <- identical(conditionCall(warning), sys.call(1))
      if (is_typed && getOption("warn") >= 0) remember_warning(conditionMessage(warning))
    },
    muffleWarning = function() NULL
  )
}

# Until the user's command ends.
remember_warning <- function(message) {
  state$warned <- c(state$warned, message)
  if (!"wcrte" %in% getTaskCallbackNames()) {
    addTaskCallback(name = "wcrte", function(...) {
      state$warned <- NULL
      FALSE
    })
  }
}

# Whether a note repeats a warning that the user is about to read. That is sure only where R itself
# prints a command's value on the console: a loop's warnings may be too many for R to list.
repeats_warning <- function(note) {
  is_autoprinted <- is.function(sys.call(1)[[1]]) && sink.number() == 0
  warned <- gsub("\\s", "", state$warned)
  # A warning about groups names them first.
  is_autoprinted && length(warned) <= 10 && any(endsWith(warned, gsub("\\s", "", note)))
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
