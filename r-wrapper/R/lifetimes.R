# Whatever R users pass as a sample, on its way to the core.

# The arguments that describe the sample of the calling function: `x`, `scheme`, `na.rm`, and
# `data`, `counts` and `weights` but for those in `without`. With groups, `x` is a mapping.
sample_arguments <- function(frame = parent.frame(), without = NULL) {
  x <- frame$x
  policy <- nan_policy(frame$na.rm)
  given <- setdiff(supplied_names(c("data", "counts", "weights"), frame), without)
  counting <- setdiff(given, "data")
  if (length(counting) == 2) {
    refuse("`counts` and `weights` are two names for one argument; give one.")
  }
  data <- if ("data" %in% given) frame$data
  if (inherits(x, "formula")) {
    counts <- if (length(counting) == 1) do.call(substitute, list(as.name(counting), frame))
    x <- formula_lifetimes(x, data, counts, frame$na.rm, is_counted = length(counting) == 1)
  } else if (!is.null(data)) {
    refuse("`data` goes with a formula in `x`, such as Surv(time, status) ~ 1.")
  } else {
    x <- plain_lifetimes(x, if (length(counting) == 1) frame[[counting]], frame$na.rm)
  }
  list(x = x, scheme = as_vector(frame$scheme), nan_policy = policy)
}

plain_lifetimes <- function(x, counts, na.rm) {
  if (is.null(x)) {
    refuse("`x` is NULL. If it is a column, check the spelling of its name.")
  }
  if (is.data.frame(x) && length(x) == 1 && inherits(x[[1]], "Surv")) {
    x <- x[[1]]
  }
  if (inherits(x, c("Surv", "lifetime_columns")) || !is.null(counts)) {
    return(complete_rows(with_counts(as_columns(x), counts), na.rm))
  }
  if (is.list(x) && !is.object(x)) listed_lifetimes(x, na.rm) else as_table(x)
}

# A matrix with column names is read as a data frame is.
as_table <- function(x) {
  if (!is.matrix(x) || is.null(colnames(x))) {
    return(x)
  }
  if (is.numeric(x)) structure(list(x), class = "named_matrix") else as.data.frame(x)
}

listed_lifetimes <- function(x, na.rm) {
  labels <- names(x)
  if (length(labels) == 0 || anyNA(labels) || !all(nzchar(labels)) || anyDuplicated(labels)) {
    refuse("`x` is a list, so it must hold groups, each with a name of its own.")
  }
  groups <- lapply(x, function(group) {
    if (is.list(group) && !is.object(group)) {
      refuse("`x` is a list of lists, but each group must be one sample.")
    }
    as_group(as_vector(plain_lifetimes(group, NULL, na.rm)))
  })
  mapping(groups)
}

as_group <- function(x) {
  if (inherits(x, "lifetime_columns")) attr(x, "is_group") <- TRUE
  x
}

# The result of `f(arguments)`, or a list of one for each group.
for_each_group <- function(arguments, f) {
  if (!inherits(arguments$x, "mapping")) {
    return(f(arguments))
  }
  results <- Map(function(x, label) {
    tryCatch(f(replace(arguments, "x", list(x))), wcrte_error = function(error) {
      error$message <- sprintf("In the group \"%s\": %s", label, conditionMessage(error))
      stop(error)
    })
  }, unclass(arguments$x), names(arguments$x))
  structure(results, class = c("wcrte_results", "list"))
}

# Either `time`, perhaps with `status`, or `lower` and `upper`. Both may have an `entry`.
lifetime_columns <- function(time = NULL, status = NULL, lower = NULL, upper = NULL, entry = NULL) {
  columns <- list(
    time = time, status = status, lower = lower, upper = upper, counts = NULL, entry = entry
  )
  structure(columns, class = "lifetime_columns")
}

as_columns <- function(x) {
  if (inherits(x, "lifetime_columns")) {
    return(x)
  }
  if (inherits(x, "Surv")) {
    return(survival_columns(x, "x"))
  }
  if (is.list(x) || NCOL(x) > 1) {
    refuse("Here the lifetimes must be a vector or a Surv object. A table names its own columns.")
  }
  lifetime_columns(time = drop(x))
}

with_counts <- function(columns, counts) {
  columns["counts"] <- list(counts)
  given <- lengths(Filter(Negate(is.null), unclass(columns)))
  if (any(given != given[1])) {
    odd <- which(given != given[1])[1]
    refuse(
      "`%s` needs one entry for each of the %d rows, but has %d.",
      names(given)[odd], given[1], given[odd]
    )
  }
  columns
}

survival_columns <- function(x, name) {
  type <- attr(x, "type")
  unit <- attr(x, "inputAttributes")[["time"]][["units"]]
  if (identical(type, "counting") && !is.null(unit)) {
    message(sprintf(
      "Note: the entries are in %s. Surv() keeps no unit for the exits, so they must be too.", unit
    ))
  }
  x <- unname(unclass(x))
  time <- x[, 1]
  status <- x[, ncol(x)]
  switch(type,
    right = lifetime_columns(time, status),
    left = lifetime_columns(
      lower = ifelse(status == 1, time, 0 * time), upper = ifelse(is.na(status), NA, time)
    ),
    # survival codes a row 0 if censored on the right, 1 if exact, 2 on the left and 3 both ways.
    interval = lifetime_columns(
      lower = ifelse(status == 2, 0 * time, time),
      upper = ifelse(status == 0, Inf + time, ifelse(status == 3, x[, 2], time))
    ),
    counting = lifetime_columns(x[, 2], status, entry = time),
    refuse(
      "`%s` is a Surv object with several kinds of event, and competing risks are not %s",
      name, "supported. Give a status that is TRUE for the failures of interest."
    )
  )
}

missing_rows <- function(columns) {
  # One missing end of an interval only leaves it open.
  absent <- if (is.null(columns$time)) is.na(columns$lower) & is.na(columns$upper)
  others <- Filter(Negate(is.null), unclass(columns)[c("time", "status", "counts", "entry")])
  Reduce(`|`, lapply(others, is.na), absent %||% FALSE)
}

kept_rows <- function(columns, na.rm, unlabelled = FALSE) {
  absent <- missing_rows(columns) | unlabelled
  hint <- if (anyNA(columns$entry)) " Surv() makes an entry missing if the exit is not after it."
  if (any(absent) && !na.rm) {
    refuse(
      "The sample has a missing value in %d row(s), first in row %d; use `na.rm = TRUE` to %s",
      sum(absent), which(absent)[1], paste0("leave them out.", hint)
    )
  }
  if (any(absent)) {
    message(sprintf("Note: %d row(s) with a missing value are left out.", sum(absent)), hint)
  }
  which(!absent)
}

complete_rows <- function(columns, na.rm) {
  rows_of(columns, kept_rows(columns, na.rm))
}

rows_of <- function(columns, rows) {
  structure(lapply(unclass(columns), `[`, rows), class = "lifetime_columns")
}

encode_columns <- function(x, name) {
  if (is.logical(x$status)) x$status <- as.double(x$status)
  columns <- Map(function(column, label) encode(as_vector(column), label), unclass(x), names(x))
  of_formula <- lapply(c(settings = "settings", as_given = "as_given"), function(part) {
    encode(attr(x, part, exact = TRUE), name)
  })
  c(list(.kind = "columns", is_group = isTRUE(attr(x, "is_group"))), columns, of_formula)
}
