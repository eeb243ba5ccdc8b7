# One request to the Python core.

# `arguments` are under Python's names, and `spellings` gives the R name of any that differs in the
# calling function alone.
ask <- function(operation, arguments, spellings = list()) {
  force(arguments)
  answer <- core()
  # A user's function may itself call this package.
  outer <- state$functions
  on.exit(state$functions <- outer)
  state$functions <- list()
  labels <- names(arguments)
  labels[labels %in% names(spellings)] <- unlist(spellings[intersect(labels, names(spellings))])
  encoded <- Map(encode, arguments, labels)
  reply <- answer(operation, encoded, spellings)
  if (!is.null(reply$stopped)) {
    if (reply$stopped == "interrupt") interrupt()
    refuse("%s", state$failure, class = c("wcrte_function_error", "wcrte_input_error"))
  }
  for (found in reply$warnings) {
    give_warning(condition(found$message, found$classes))
  }
  if (!is.null(reply$error)) {
    stop(condition(reply$error$message, reply$error$classes))
  }
  decode_reply(reply)
}

# Lets Python call a function during this request; the result describes it to Python.
offer_function <- function(f, params, label) {
  accepts <- names(formals(args(f)))
  entry <- list(
    f = f, params = params, label = label, has_tail = "lower.tail" %in% accepts,
    log = utils::head(intersect(c("log.p", "log"), accepts), 1)
  )
  state$functions <- c(state$functions, list(entry))
  list(length(state$functions), entry$has_tail, length(entry$log) > 0)
}

# Called by Python. No condition may jump out over Python's frames, so each becomes a reply.
call_user_function <- function(index, points, lower_tail, log) {
  entry <- state$functions[[index]]
  tryCatch(
    {
      x <- from_bytes(points)
      options <- c(
        if (!lower_tail) list(lower.tail = FALSE),
        if (log) stats::setNames(list(TRUE), entry$log)
      )
      arguments <- c(list(quote(x)), entry$params, options)
      # The core probes far into both tails, where R warns of underflow.
      values <- suppressWarnings(allowInterrupts(do.call(entry$f, arguments)))
      if (!is.numeric(values) || length(values) != length(x)) {
        stop("it must return one number for each value it is given; see Vectorize()")
      }
      to_bytes(values)
    },
    interrupt = function(signal) "interrupt",
    error = function(error) {
      state$failure <- sprintf("%s failed: %s", entry$label, conditionMessage(error))
      "error"
    }
  )
}

# Neither set.seed() nor reticulate reaches NumPy's generators, so R draws their seed.
draw_seed <- function() {
  sample.int(1e15, 1)
}
