# Data frames for the core, which gives their columns a meaning by their names and their cells.

encode_frame <- function(x, name) {
  if (length(x) == 1 && inherits(x[[1]], "Surv")) {
    return(encode(survival_columns(x[[1]], name), name))
  }
  columns <- do.call(c, unname(Map(flat_columns, as.list(x), names(x))))
  # Removals that were only found state no scheme, unless they have been changed since.
  found <- attr(x, "found", exact = TRUE)
  # Notes come with our own samples, and one with missing values has been changed since.
  notes <- attr(x, "notes", exact = TRUE)
  if (!is.null(notes) && anyNA(x)) notes <- NULL
  list(
    .kind = "frame", names = as_text_list(names(columns)),
    columns = lapply(unname(columns), encode_column, name),
    groups = as_text_list(grouping_columns(x)), notes = as_text_list(notes),
    as_given = encode(attr(x, "as_given", exact = TRUE), name),
    is_found = !is.null(found) && identical(found, x[["removals"]]),
    units = lapply(unname(columns), duration_unit)
  )
}

duration_unit <- function(column) {
  if (!inherits(column, "difftime")) {
    return("")
  }
  switch(units(column), secs = "seconds", mins = "minutes", units(column))
}

# Lifetimes alone may be durations, since only a sample has notes in which to name their unit.
encode_durations <- function(x, name) {
  if (name != "x" || !is.null(dim(x))) {
    refuse(
      "`%s` must hold numbers, but holds durations. Convert them with as.numeric(), %s", name,
      "naming the units, or pass them in a data frame to wcrte_read_sample()."
    )
  }
  encode_frame(data.frame(x = x), name)
}

as_text_list <- function(text) {
  text <- enc2utf8(as.character(text))
  as.list(replace(text, is.na(text), "NA"))
}

# Those by which dplyr has grouped a tibble.
grouping_columns <- function(x) {
  if (inherits(x, "grouped_df")) setdiff(names(attr(x, "groups")), ".rows")
}

# A column may itself be a Surv object, a matrix or a data frame.
flat_columns <- function(column, label) {
  if (inherits(column, "Surv")) {
    return(Filter(Negate(is.null), unclass(survival_columns(column, label))))
  }
  if (length(dim(column)) < 2) {
    return(stats::setNames(list(column), label))
  }
  parts <- as.list(as.data.frame(column))
  stats::setNames(parts, if (length(parts) == 1) label else paste(label, names(parts), sep = "."))
}

encode_column <- function(column, name) {
  if (is.factor(column)) {
    return(encode_factor(column))
  }
  if (is.numeric(column) || inherits(column, "difftime") || all(is.na(column))) {
    return(encode_vector(as.double(if (is.list(column)) column == 0 else column), name))
  }
  if (inherits(column, "POSIXt")) {
    # With its offset, since clocks change and two columns may be in different zones.
    column <- format(as.POSIXct(column), "%Y-%m-%d %H:%M:%OS6%z")
  }
  text <- if (is.list(column)) vapply(column, toString, "") else as.character(column)
  encode_factor(factor(text, unique(text)), is_text = TRUE)
}

# Text goes as its distinct values too, since a long list of strings crosses slowly.
encode_factor <- function(x, is_text = FALSE) {
  x <- factor(x)
  list(
    .kind = "factor", codes = encode_vector(as.integer(x), "x"), levels = as_text_list(levels(x)),
    is_text = is_text
  )
}
