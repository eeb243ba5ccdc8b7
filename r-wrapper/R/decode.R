# The core's replies as plain R values.

from_bytes <- function(bytes) {
  readBin(bytes, "double", length(bytes) / 8)
}

# A reply's data frames come apart from its value, so that results can share one.
decode_reply <- function(reply) {
  decode(reply$value, lapply(reply$tables, decode_table))
}

decode <- function(x, tables) {
  if (!is.list(x)) {
    return(x)
  }
  switch(x[[".kind"]] %||% "list",
    list = lapply(x, decode, tables),
    array = decode_array(x),
    text = vapply(x$values, function(text) text %||% NA_character_, "", USE.NAMES = FALSE),
    table = tables[[x$place]],
    labelled = decode_labelled(x, tables),
    object = structure(
      lapply(x$fields, decode, tables),
      class = c(x$class, if (x$class == "wcrte_test") "htest")
    )
  )
}

decode_table <- function(x) {
  table <- list2DF(stats::setNames(lapply(x$columns, decode), unlist(x$names)))
  attr(table, "notes") <- unlist(x$notes)
  attr(table, "as_given") <- if (!is.null(x$as_given)) decode_table(x$as_given)
  attr(table, "found") <- if (x$is_found) table$removals
  table
}

decode_labelled <- function(x, tables) {
  items <- stats::setNames(lapply(x$items, decode, tables), decode(x$names))
  if (is.null(x$class)) items else structure(items, class = c(x$class, "list"))
}

decode_array <- function(x) {
  values <- from_bytes(x$data)
  if (isTRUE(x$nan_is_na)) {
    values[is.na(values)] <- NA
  }
  values <- as.vector(values, x$mode)
  dim(values) <- unlist(x$dim)
  names(values) <- unlist(x$names)
  values
}
