# R values as built-in Python types. Doubles go as bytes, which every reticulate passes unchanged.

to_bytes <- function(x) {
  writeBin(as.double(x), raw())
}

encode <- function(x, name) {
  if (is.null(x)) {
    NULL
  } else if (is.object(x) && (!is.numeric(x) || inherits(x, "Surv"))) {
    encode_object(x, name)
  } else if (is.list(x)) {
    lapply(unname(x), encode, name)
  } else {
    encode_atomic(x, name)
  }
}

encode_atomic <- function(x, name) {
  if (!typeof(x) %in% c("double", "integer", "logical", "character")) {
    refuse("`%s` cannot be of type %s.", name, typeof(x))
  }
  if (length(x) == 1 && is.null(dim(x))) encode_scalar(x, name) else encode_vector(x, name)
}

encode_scalar <- function(x, name) {
  if (is.character(x)) {
    if (is.na(x)) refuse("`%s` holds a missing value (NA).", name)
    return(enc2utf8(as.vector(x)))
  }
  if (is.na(x)) NaN else if (is.logical(x)) as.vector(x) else as.double(x)
}

encode_vector <- function(x, name) {
  if (is.numeric(x) || (is.logical(x) && all(is.na(x)))) {
    return(list(.kind = "array", data = to_bytes(x), dim = as.list(dim(x) %||% length(x))))
  }
  lapply(as.vector(x), encode_scalar, name)
}

# Marks a list whose names matter. Any other list crosses as its values.
mapping <- function(x) {
  structure(x, class = "mapping")
}

encode_mapping <- function(x, labels) {
  values <- unname(Map(encode, unclass(x), labels))
  list(.kind = "mapping", names = as.list(enc2utf8(names(x) %||% character())), values = values)
}

encode_object <- function(x, name) {
  if (is.factor(x)) {
    list(.kind = "factor", length = length(x))
  } else if (is.data.frame(x)) {
    encode_frame(x, name)
  } else if (inherits(x, "Surv")) {
    encode_survival(x, name)
  } else if (inherits(x, "mapping")) {
    encode_mapping(x, name)
  } else if (inherits(x, "wcrte_scheme")) {
    list(.kind = "scheme", removals = encode_vector(x$removals, name))
  } else if (inherits(x, "wcrte_distribution")) {
    encode_distribution(x)
  } else {
    refuse("`%s` cannot be of class %s; convert it to plain numbers first.", name, class(x)[1])
  }
}

encode_frame <- function(x, name) {
  if (length(x) == 1 && inherits(x[[1]], "Surv")) {
    return(encode_survival(x[[1]], name))
  }
  columns <- lapply(unname(as.list(x)), function(column) {
    if (is.factor(column)) {
      return(encode_object(column, name))
    }
    if (is.null(dim(column)) && (is.numeric(column) || is.logical(column))) {
      return(encode_vector(column, name))
    }
    # The core refuses text in a column that it needs, and passes over it in any other.
    as.list(enc2utf8(rep_len(format(utils::head(column, 1))[1], nrow(x))))
  })
  list(.kind = "frame", names = as.list(enc2utf8(names(x))), columns = columns)
}

encode_survival <- function(x, name) {
  if (!identical(attr(x, "type"), "right")) {
    refuse(
      "`%s` is a Surv object of type \"%s\": this is not progressive type-II censoring, %s",
      name, attr(x, "type"), "in which units are censored on the right."
    )
  }
  x <- unclass(x)
  list(.kind = "survival", time = encode_vector(x[, 1], name), status = encode_vector(x[, 2], name))
}

encode_distribution <- function(x) {
  if (is.null(x$cdf)) {
    params <- encode_mapping(x$params, names(x$params) %||% character())
    return(list(.kind = "named", name = x$name, params = params))
  }
  offer <- function(f, role) {
    if (!is.null(f)) offer_function(f, x$params, sprintf("The %s function of %s", role, x$label))
  }
  list(
    .kind = "function", label = enc2utf8(x$label), support = encode(x$support, "support"),
    p = offer(x$cdf, "distribution"), q = offer(x$quantile, "quantile"),
    d = offer(x$density, "density")
  )
}
