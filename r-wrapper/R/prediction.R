#' What a fit says of lifetimes
#'
#' `quantile()` gives the times by which given shares of the units have failed: the B10 life is
#' `quantile(fit, 0.1)`. `predict()` gives the probabilities of outliving given times, or with `p`
#' the same quantiles. `simulate()` draws new lifetimes.
#'
#' Each interval is a profile likelihood interval, and assumes that the family is right. The
#' attribute `notes` says so where it can cover less often than it states, as with few failures.
#'
#' @param x,object A result of [wcrte_fit()].
#' @param probs,p Shares of the units, strictly between 0 and 1.
#' @param times The times at which to give the survival probability.
#' @param type `"survival"` or `"quantile"`. It follows from whether `times` or `p` is given.
#' @param interval `"none"` or `"confidence"`. Giving a `level` asks for an interval too.
#' @param level,conf.level The confidence level, under either name.
#' @param nsim The number of sets of lifetimes.
#' @param seed A seed for this call alone, as in [stats::simulate()].
#' @param ... Must be empty.
#' @return `quantile()` and `predict()` give a named vector, or with an interval a matrix with the
#'   columns `fit`, `lwr` and `upr`, whose attribute `notes`, if it is there, gives reasons to
#'   doubt it. `simulate()` gives a data frame with `nsim` columns, each of uncensored lifetimes for
#'   as many units as the fit had. With late entry each is drawn given that it outlived its unit's
#'   entry, in the order of the fit's `data`. For censored ones, see [wcrte_simulate()].
#' @examplesIf wcrte_available()
#' fit <- wcrte_fit(insulating_fluid, "weibull")
#' quantile(fit, c(0.1, 0.5), interval = "confidence")
#' predict(fit, times = c(1, 10), level = 0.9)
#' head(simulate(fit, 2, seed = 1))
#' @export
predict.wcrte_fit <- function(object, times = NULL, ..., p = NULL, type = NULL, interval = NULL,
                              level = 0.95, conf.level = level) {
  refuse_dots(...)
  implied <- if (is.null(p)) "survival" else "quantile"
  type <- one_of(type %||% implied, "type", c("survival", "quantile"))
  if (is.null(times) == is.null(p) || type != implied) {
    refuse("Give `times` for survival probabilities, or else `p` for quantiles.")
  }
  spellings <- c(level_spelling(!missing(level), !missing(conf.level)), t = "times")
  is_wanted <- wants_interval(interval, !missing(level) || !missing(conf.level))
  prediction(object, implied, times %||% p, if (is_wanted) conf.level, spellings)
}

#' @rdname predict.wcrte_fit
#' @export
quantile.wcrte_fit <- function(x, probs = c(0.1, 0.25, 0.5, 0.75, 0.9), ..., interval = NULL,
                               level = 0.95, conf.level = level) {
  refuse_dots(...)
  spellings <- c(level_spelling(!missing(level), !missing(conf.level)), p = "probs")
  is_wanted <- wants_interval(interval, !missing(level) || !missing(conf.level))
  prediction(x, "quantile", probs, if (is_wanted) conf.level, spellings)
}

wants_interval <- function(interval, has_level) {
  if (is.null(interval)) {
    return(has_level)
  }
  one_of(interval, "interval", c("none", "confidence")) == "confidence"
}

prediction <- function(fit, name, at, level, spellings) {
  if (!is.numeric(at)) {
    refuse("`%s` must hold numbers, but is of class %s.", spellings[[2]], class(at)[1])
  }
  at <- as.double(at)
  arguments <- list(fit = fit, name = name, at = as_vector(at), confidence_level = level)
  found <- ask("fit_prediction", arguments, spellings)
  labels <- if (name == "quantile") sprintf("%.7g%%", 100 * at) else sprintf("%.7g", at)
  if (is.null(level)) {
    return(stats::setNames(found$value, labels))
  }
  limits <- matrix(
    c(found$value, found$low, found$high),
    ncol = 3, dimnames = list(labels, c("fit", "lwr", "upr"))
  )
  structure(limits, notes = if (length(found$notes)) found$notes)
}

#' @rdname predict.wcrte_fit
#' @export
simulate.wcrte_fit <- function(object, nsim = 1, seed = NULL, ...) {
  refuse_dots(...)
  if (!exists(".Random.seed", globalenv(), inherits = FALSE)) {
    stats::runif(1)
  }
  before <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    on.exit(assign(".Random.seed", before, globalenv())) # nolint: object_name_linter.
    set.seed(seed)
  }
  entry <- object$data[["entry"]]
  times <- ask("fit_lifetimes", list(
    distribution = object$distribution, n = object$n, size = nsim, rng = draw_seed(),
    entry = entry, counts = if (!is.null(entry)) object$data$count
  ), list(size = "nsim"))
  colnames(times) <- paste0("sim_", seq_len(nsim))
  start <- if (is.null(seed)) before else structure(seed, kind = as.list(RNGkind()))
  structure(as.data.frame(times), seed = start)
}
