#' Check a sample and put it in one form
#'
#' Every function that takes lifetimes applies these rules, so this one is needed only to see what
#' they make of the data. Lifetimes must be finite and non-negative. With a scheme they must be
#' sorted, since each time has its removals. Censored units must leave at a failure time.
#'
#' @param x Lifetimes: a numeric vector, a right-censored [survival::Surv()] object, or a data frame
#'   with the column `time`, alone or with `status` (1 for a failure) or `removals`.
#' @param scheme The removals at each failure, if `x` does not carry them; see [wcrte_scheme()].
#' @param na.rm Whether to leave out missing values, which is possible only without a scheme.
#' @return A data frame with the sorted failure times in `time`, and `removals` if there is a
#'   scheme.
#' @examples
#' wcrte_sample(data.frame(time = c(5, 2, 2, 3, 5), status = c(1, 1, 0, 1, 0)))
#' @export
wcrte_sample <- function(x, scheme = NULL, na.rm = FALSE) {
  ask("sample", sample_arguments(x, scheme, na.rm))
}

sample_arguments <- function(x, scheme, na.rm) {
  list(x = x, scheme = as_vector(scheme), nan_policy = nan_policy(na.rm))
}
