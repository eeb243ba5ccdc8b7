# The core's replies as plain R values.

from_bytes <- function(bytes) {
  readBin(bytes, "double", length(bytes) / 8)
}

decode <- function(x) {
  if (!is.list(x)) {
    return(x)
  }
  switch(x[[".kind"]] %||% "list",
    list = lapply(x, decode),
    array = decode_array(x),
    text = vapply(x$values, function(text) text %||% NA_character_, "", USE.NAMES = FALSE),
    frame = list2DF(stats::setNames(lapply(x$columns, decode), unlist(x$names))),
    object = structure(
      lapply(x$fields, decode),
      class = c(x$class, if (x$class == "wcrte_test") "htest")
    )
  )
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
