#' Describe a distribution
#'
#' Most functions of this package take a distribution as a name or a function, with its parameters
#' in `...`. `wcrte_distribution()` wraps both in one value, for a list of alternatives, for a
#' `null`, or for a function that needs more description.
#'
#' A distribution is one of:
#' * A name from the catalogue, with named parameters: `"uniform"` (`min`, `max`), `"exponential"`
#'   (`rate`), `"rayleigh"` (`scale`), `"weibull"`, `"loglogistic"` or `"pareto"` (`shape`,
#'   `scale`), `"lognormal"` (`meanlog`, `sdlog`), `"gamma"` (`shape`, and `rate` or `scale`) and
#'   `"beta"` (`shape1`, `shape2`); and the further families of [wcrte_fit()], with the parameters
#'   that their fits report.
#' * One of SciPy's continuous families with its parameters, as in `"scipy.stats.invgauss",
#'   mu = 0.5`. R takes a parameter `d` for `distribution`, unless that argument is named in full.
#' * One of Stephens's alternatives on \[0, 1\]: `"A1.5"`, `"B2"`, `"C2"` and so on for any positive
#'   number. `"A2-mirror"` is the distribution of 1 - X.
#' * A vectorised, continuous distribution function or its name, as in [stats::ks.test()]:
#'   `"pweibull"`, `pchisq`, or your own.
#' * A result of [wcrte_fit()], which stands for the fitted distribution.
#'
#' @section Your own distribution function:
#' Its arguments `lower.tail` and `log.p` are used if it has them. For a function named `pfoo`,
#' so are `qfoo` and `dfoo` if they are defined in the same place. Without them, quantiles, the
#' density and the support are found numerically, which is slower. The support then ends where the
#' function first reaches 1, so `function(x) x^2` is a distribution on \[0, 1\].
#'
#' A function with neither `lower.tail` nor a density loses its tail where it rounds to 1. Beyond a
#' survival probability of 1e-12 the tail is then continued as a power law. A measure that depends
#' on that part is refused, and a test of data that reach it warns.
#'
#' If your function has a parameter with the name of an option, such as `weight`, or has `...`, then
#' that argument goes to your function. To give the option as well, wrap the function and its
#' parameters in `wcrte_distribution()`.
#'
#' R functions run on R's own thread, so `workers` has no effect on a call that uses one.
#'
#' @param distribution A name or a distribution function; see [wcrte_distribution()].
#' @param ... The distribution's parameters.
#' @param quantile,density For a distribution function, the matching functions. They are given the
#'   same parameters.
#' @param support For a distribution function, the two ends of its support.
#' @param label For a distribution function, its name in results.
#' @return A list of class `wcrte_distribution`, with the `params` and a `label`.
#' @examplesIf wcrte_available()
#' wcrte_distribution("weibull", shape = 2)
#' wcrte_distribution("pchisq", df = 3)
#'
#' plomax <- function(q, shape) 1 - (1 + q)^-shape
#' wcrte_measure(wcrte_distribution(plomax, shape = 6, support = c(0, Inf)))
#' @export
wcrte_distribution <- function(distribution, ..., quantile = NULL, density = NULL,
                               support = NULL, label = NULL) {
  found <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  if (is_string(found)) {
    found <- named_distribution(found, list())
  }
  details <- list(quantile = quantile, density = density, support = support, label = label)
  details <- Filter(Negate(is.null), details)
  check_details(details, found)
  found[names(details)] <- details
  found$label <- ask("label", list(distribution = found))
  found
}

#' @export
print.wcrte_distribution <- function(x, ...) {
  cat("Distribution: ", x$label, "\n", sep = "")
  invisible(x)
}

check_details <- function(details, distribution) {
  is_range <- function(x) is.numeric(x) && length(x) == 2 && isTRUE(x[1] < x[2])
  tests <- list(
    quantile = is.function, density = is.function, support = is_range, label = is_string
  )
  wanted <- c(
    quantile = "a function", density = "a function", support = "two rising numbers",
    label = "one string"
  )
  for (name in names(details)) {
    if (is.null(distribution$cdf)) {
      refuse("`%s` describes a function of your own, but this distribution is built in.", name)
    }
    if (!tests[[name]](details[[name]])) {
      refuse("`%s` must be %s.", name, wanted[[name]])
    }
  }
}

# A wcrte_distribution, or a bare name, which the core may take for a family to fit.
as_distribution <- function(x, params, env, argument) {
  if (inherits(x, "wcrte_fit")) {
    x <- x$distribution
  }
  if (inherits(x, "wcrte_distribution")) {
    if (length(params) > 0) {
      refuse("`%s` has its parameters already, so `...` must be empty.", argument)
    }
    return(x)
  }
  if (is.function(x)) {
    return(function_distribution(x, name_of(x), environment(x), params))
  }
  if (!is_string(x) || !nzchar(x)) {
    refuse(
      "`%s` must be a name such as \"exponential\" or \"pweibull\", or a distribution function.",
      argument
    )
  }
  distribution_by_name(x, params, env)
}

# The catalogue comes first, since gamma and beta are R functions too.
names_a_function <- function(name, env) {
  nzchar(name) && exists(name, env, mode = "function") && !ask("is_catalogued", list(name = name))
}

distribution_by_name <- function(name, params, env) {
  if (names_a_function(name, env)) {
    while (!exists(name, env, mode = "function", inherits = FALSE)) {
      env <- parent.env(env)
    }
    return(function_distribution(get(name, env, mode = "function"), name, env, params))
  }
  if (length(params) == 0) name else named_distribution(name, params)
}

# One distribution or several. Names become their labels in a table.
as_distributions <- function(x, params, env, argument) {
  if (is.object(x) || is.function(x)) {
    x <- list(x)
  }
  found <- lapply(x, as_distribution, params, env, argument)
  if (is.null(names(found))) {
    return(found)
  }
  for (i in which(!nzchar(names(found)))) {
    names(found)[i] <- ask("label", list(distribution = found[[i]]))
  }
  if (anyDuplicated(names(found))) {
    refuse("`%s` has the name \"%s\" twice.", argument, names(found)[anyDuplicated(names(found))])
  }
  mapping(found)
}

named_distribution <- function(name, params) {
  if (length(params) > 0 && (is.null(names(params)) || !all(nzchar(names(params))))) {
    refuse("Name every argument after \"%s\", as in `shape = 2` or `alpha = 2`.", name)
  }
  if (anyDuplicated(names(params))) {
    refuse("The parameter `%s` is given twice.", names(params)[anyDuplicated(names(params))])
  }
  structure(list(name = name, params = params), class = "wcrte_distribution")
}
