#' Progressive type-II censoring schemes
#'
#' A scheme lists how many surviving units are withdrawn at each failure. Any `scheme` argument
#' also takes the removals or their notation directly.
#'
#' @param removals A vector of counts, or a string in which `a*b` is `a` repeated `b` times.
#' @param n,r Instead of `removals`: the numbers of units and of failures.
#' @param type With `n` and `r`: `"II"` withdraws at the last failure, and `"III"` at the first.
#' @return A list of class `wcrte_scheme`, with `removals`, `n`, `r` and `notation`. Its `summary()`
#'   is a data frame with a row for each failure: the units `at_risk` just before it, the
#'   `removals`, and the `expected_uniform` failure time of standard uniform lifetimes. A result's
#'   scheme also has `unranked = TRUE` if it came from rows with a status, which do not show at
#'   which of several tied failures units were withdrawn. Pass it on whole, since its `removals` or
#'   its `notation` alone state those ranks.
#' @examplesIf wcrte_available()
#' scheme <- wcrte_scheme("5,0*8,5")
#' scheme
#' summary(scheme)
#' plot(scheme)
#' wcrte_scheme(n = 20, r = 10)
#' @export
wcrte_scheme <- function(removals = NULL, n = NULL, r = NULL, type = "II") {
  if (is.null(removals) && !is.null(n) && !is.null(r)) {
    return(ask("classical_scheme", list(n = n, r = r, kind = type), list(kind = "type")))
  }
  if (is.null(removals) || length(c(n, r)) > 0 || !missing(type)) {
    refuse("Give either `removals`, or `n` and `r` with a `type`.")
  }
  ask("scheme", list(removals = as_vector(removals)), list(scheme = "removals"))
}

#' @export
format.wcrte_scheme <- function(x, ...) {
  x$notation
}

#' @export
as.character.wcrte_scheme <- function(x, ...) {
  x$notation
}

#' @export
print.wcrte_scheme <- function(x, ...) {
  cat("Censoring scheme: ", design_text(x$n, x$r, x), "\n", sep = "")
  invisible(x)
}

#' @export
summary.wcrte_scheme <- function(object, ...) {
  ask("scheme_table", list(scheme = object))
}

#' Simulate a progressively censored life test
#'
#' `rprogressive()` draws failure times. `wcrte_from_uniforms()` is the deterministic map of
#' Balakrishnan and Sandhu from independent uniforms to failure times. `wcrte_censor()` runs the
#' life test on complete lifetimes, withdrawing units at random.
#'
#' @param nsim The number of life tests.
#' @param scheme The removals at each failure; see [wcrte_scheme()].
#' @inheritParams wcrte_distribution
#' @param w One value in (0, 1\] for each failure, or a matrix with such rows.
#' @param x The lifetimes of all the units, or a matrix with such rows.
#' @return The sorted failure times: a vector for one life test, and otherwise a matrix with a row
#'   for each.
#' @examplesIf wcrte_available()
#' set.seed(1)
#' rprogressive(3, "2,0*3,2", "pweibull", shape = 2)
#' wcrte_from_uniforms(c(0.3, 0.8, 0.5), c(1, 0, 2), "exponential")
#' wcrte_censor(insulating_fluid$time, "0,0,3,0,3,0,0,5")
#' @export
rprogressive <- function(nsim, scheme, distribution = "uniform", ...) {
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  ask("simulate", list(
    size = nsim, scheme = as_vector(scheme), distribution = distribution, rng = draw_seed()
  ), list(size = "nsim"))
}

#' @rdname rprogressive
#' @export
wcrte_from_uniforms <- function(w, scheme, distribution = "uniform", ...) {
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  ask("from_uniforms", list(
    w = as_vector(w), scheme = as_vector(scheme), distribution = distribution
  ))
}

#' @rdname rprogressive
#' @export
wcrte_censor <- function(x, scheme) {
  ask("censor", list(x = as_vector(x), scheme = as_vector(scheme), rng = draw_seed()))
}
