#' The null distribution of the WCRTE statistic
#'
#' The distribution of [wcrte_estimate()] on standard uniform data: its density, its distribution
#' function, its quantiles, and a description with its moments and accuracy.
#'
#' The estimated error of an exact probability is at most 1e-6, or 1e-4 below five failures. It is
#' an estimate, not a bound. A quantile whose tail is lost in that error is refused. The density is
#' the slope of the distribution function, and is less accurate than that, most so at kinks.
#'
#' @param x,q Values of the statistic.
#' @param p Probabilities.
#' @inheritParams wcrte_weights
#' @param method `"exact"`, `"approximation"` or `"auto"`, which is exact up to 2,000 failures and
#'   up to 20,000 wherever the approximation might err by more than 0.001. The approximation is for
#'   large samples only.
#' @param lower.tail Whether probabilities are of the lower tail.
#' @return `dwcrte()`, `pwcrte()` and `qwcrte()` return numbers in the shape of their first
#'   argument, with `NA` where it has one. `wcrte_null_distribution()` returns a list of the class
#'   of that name, with the `mean`, `variance`, `sd`, `method`, and an estimate of the largest
#'   `error`; it can be plotted.
#' @examplesIf wcrte_available()
#' qwcrte(c(0.025, 0.975), 20)
#' dwcrte(0.08, 20)
#' pwcrte(0.05, wcrte_scheme("10,0*9"))
#'
#' law <- wcrte_null_distribution(20)
#' law
#' plot(law)
#' @export
pwcrte <- function(q, design, alpha = 2, estimator = "empirical", window = NULL,
                   positions = "auto", method = "auto", lower.tail = TRUE, ..., weight = 1,
                   kind = "residual") {
  arguments <- law_arguments(list(...))
  arguments$lower_tail <- flag(lower.tail, "lower.tail")
  where_known(q, "q", function(x) ask("null_probability", c(list(x = x), arguments), list(x = "q")))
}

#' @rdname pwcrte
#' @export
dwcrte <- function(x, design, alpha = 2, estimator = "empirical", window = NULL,
                   positions = "auto", method = "auto", ..., weight = 1, kind = "residual") {
  arguments <- law_arguments(list(...))
  where_known(x, "x", function(x) ask("null_density", c(list(x = x), arguments)))
}

#' @rdname pwcrte
#' @export
qwcrte <- function(p, design, alpha = 2, estimator = "empirical", window = NULL,
                   positions = "auto", method = "auto", lower.tail = TRUE, ..., weight = 1,
                   kind = "residual") {
  arguments <- law_arguments(list(...))
  arguments$lower_tail <- flag(lower.tail, "lower.tail")
  where_known(p, "p", function(q) ask("null_quantile", c(list(q = q), arguments), list(q = "p")))
}

#' @rdname pwcrte
#' @export
wcrte_null_distribution <- function(design, alpha = 2, estimator = "empirical", window = NULL,
                                    positions = "auto", method = "auto", ..., weight = 1,
                                    kind = "residual") {
  arguments <- law_arguments(list(...))
  result <- ask("null_distribution", arguments)
  result$arguments <- arguments
  result
}

#' @export
print.wcrte_null_distribution <- function(x, digits = getOption("digits"), ...) {
  print_text(x, x$mean, digits)
}

# Those of the calling function.
law_arguments <- function(dots, frame = parent.frame()) {
  c(
    list(design = get("design", frame)),
    mget(c("alpha", "estimator", "window", "positions", "method"), frame),
    supplied("weight", "kind", frame = frame), declared_options(dots)
  )
}

# Like R's own p and q functions, keep the shape, the names and the missing values.
where_known <- function(values, name, f) {
  if (!is.numeric(values) && !(is.logical(values) && all(is.na(values)))) {
    refuse("`%s` must hold numbers, but is of class %s.", name, class(values)[1])
  }
  known <- !is.na(values)
  storage.mode(values) <- "double"
  values[known] <- f(as_vector(as.double(values[known])))
  values
}
