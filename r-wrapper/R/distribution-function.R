# Distributions given as R functions.

# The core has these itself, under the same parameter names, with closed forms and more speed.
catalogue_names <- c(
  punif = "uniform", pexp = "exponential", pweibull = "weibull", plnorm = "lognormal",
  pgamma = "gamma", pbeta = "beta"
)

# `home` is where the function is defined as `name`, which may be NULL.
function_distribution <- function(cdf, name, home, params) {
  params <- match_parameters(cdf, name, params)
  is_standard <- isTRUE(name %in% names(catalogue_names)) &&
    identical(cdf, getExportedValue("stats", name))
  if (is_standard && !"ncp" %in% names(params)) {
    return(named_distribution(catalogue_names[[name]], params))
  }
  sibling <- function(letter) {
    if (isTRUE(grepl("^p.", name))) {
      get0(sub("^p", letter, name), home, mode = "function", inherits = FALSE)
    }
  }
  structure(
    list(
      cdf = cdf, quantile = sibling("q"), density = sibling("d"), params = params,
      label = function_label(name, params)
    ),
    class = "wcrte_distribution"
  )
}

match_parameters <- function(cdf, name, params) {
  call <- tryCatch(
    match.call(args(cdf), as.call(c(list(quote(cdf), quote(q)), params))),
    error = function(error) {
      refuse("%s does not take these parameters: %s.", name %||% "The function", error$message)
    }
  )
  params <- as.list(call)[-1]
  params <- params[!vapply(params, identical, TRUE, quote(q))]
  if (any(c("lower.tail", "log.p") %in% names(params))) {
    refuse("`lower.tail` and `log.p` are not parameters of a distribution; leave them out.")
  }
  params
}

# The name under which a function was defined, if it follows R's pattern.
name_of <- function(f) {
  home <- environment(f) %||% emptyenv()
  for (name in ls(home, pattern = "^p")) {
    # Looking at a name forces it, and an argument of some enclosing function may be missing.
    if (identical(tryCatch(home[[name]], error = function(error) NULL), f)) {
      return(name)
    }
  }
  NULL
}

function_label <- function(name, params) {
  values <- vapply(params, function(value) {
    if (is.numeric(value) && length(value) == 1) format(value, digits = 6) else "..."
  }, "")
  prefixes <- sub("(.)$", "\\1=", names(params) %||% "")
  inside <- if (length(params) > 0) sprintf("(%s)", toString(paste0(prefixes, values)))
  paste0(name %||% "<function>", inside)
}
