# Options that the core's statistics and estimators declare. R passes them on without knowing them.

supplied_names <- function(names, frame) {
  Filter(function(name) !eval(call("missing", as.name(name)), frame), names)
}

# Those of the calling function's arguments that its caller gave.
supplied <- function(..., frame = parent.frame()) {
  mget(supplied_names(c(...), frame), frame)
}

# The contents of `...` in a function that takes no distribution.
declared_options <- function(dots) {
  if (length(dots) > 0) {
    labels <- names(dots) %||% rep("", length(dots))
    unknown <- labels[!labels %in% ask("option_names", list(family = NULL))]
    if (length(unknown) > 0) refuse_argument(unknown[1])
    if (anyDuplicated(labels)) refuse("`%s` is given twice.", labels[anyDuplicated(labels)])
  }
  dots
}

# Tells `dots` apart into the `params` of `distribution` and the `options` of the call. `own` holds
# the function's named arguments after `...`. A function of the user's has the first claim on any
# name: a mixture may well have a `weight`.
split_arguments <- function(distribution, dots, own, env, takes_options = TRUE) {
  given <- c(dots, own)
  labels <- names(given) %||% rep("", length(given))
  options <- names(own)
  if (takes_options && any(nzchar(names(dots)))) {
    family <- if (is_string(distribution)) distribution
    options <- c(options, ask("option_names", list(family = family)))
  }
  is_option <- labels %in% options
  is_option[is_option] <- !are_parameters(labels[is_option], distribution, env)
  list(params = given[!is_option], options = given[is_option])
}

are_parameters <- function(labels, distribution, env) {
  if (length(labels) == 0) {
    return(logical())
  }
  several <- if (is.object(distribution) || is.function(distribution)) {
    list(distribution)
  } else {
    as.list(distribution)
  }
  accepted <- unlist(lapply(several, function(one) {
    if (is_string(one) && names_a_function(one, env)) one <- get(one, env, mode = "function")
    if (is.function(one)) names(formals(args(one)))[-1]
  }))
  "..." %in% accepted | !is.na(pmatch(labels, accepted, duplicates.ok = TRUE))
}

as_known_params <- function(known_params) {
  if (length(known_params) == 0) {
    return(NULL)
  }
  labels <- names(known_params)
  if (is.null(labels) || !all(nzchar(labels)) || anyDuplicated(labels)) {
    refuse("`known_params` must name each of its values once, as in c(loc = 0).")
  }
  mapping(as.list(known_params))
}
