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
  units <- setdiff(vapply(unclass(x), duration_unit, ""), "")
  if (length(units) > 1) {
    refuse("The durations are in %s. Give them all one unit with units().", toString(units))
  }
  values <- unname(Map(encode, unclass(x), rep_len(labels, length(x))))
  list(.kind = "mapping", names = as.list(enc2utf8(names(x) %||% character())), values = values)
}

encode_object <- function(x, name) {
  kinds <- c(
    "factor", "data.frame", "named_matrix", "Surv", "lifetime_columns", "mapping", "wcrte_scheme",
    "wcrte_plan", "wcrte_fit", "wcrte_distribution", "difftime"
  )
  switch(c(intersect(class(x), kinds), "other")[1],
    factor = encode_factor(x),
    data.frame = encode_frame(x, name),
    difftime = encode_durations(x, name),
    named_matrix = c(encode_vector(x[[1]], name), list(columns = as_text_list(colnames(x[[1]])))),
    Surv = encode_columns(survival_columns(x, name), name),
    lifetime_columns = encode_columns(x, name),
    mapping = encode_mapping(x, name),
    wcrte_scheme = list(
      .kind = "scheme", removals = encode_vector(x$removals, name),
      is_unranked = isTRUE(x[["unranked"]])
    ),
    wcrte_plan = list(.kind = "plan", arguments = encode_mapping(x$arguments, names(x$arguments))),
    wcrte_fit = list(
      .kind = "fit", data = encode(x$data, name), family = x$family, loglik = x$loglik,
      known_params = encode_mapping(as.list(x[["known_params"]]), name)
    ),
    wcrte_distribution = encode_distribution(x),
    refuse("`%s` cannot be of class %s; convert it to plain numbers first.", name, class(x)[1])
  )
}

encode_distribution <- function(x) {
  if (is.null(x$cdf)) {
    params <- encode_mapping(x$params, names(x$params) %||% character())
    return(list(.kind = "named", name = x$name, params = params, fitted_to = x[["fitted_to"]]))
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
