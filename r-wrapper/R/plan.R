#' Plan a life test, and simulate it
#'
#' A plan says how a life test is run and recorded. It can be the `design` of [wcrte_power()], and
#' `wcrte_simulate()` runs it once.
#'
#' @param design The number of units, or a progressive scheme (see [wcrte_scheme()]). A scheme can
#'   be rounded, but takes no other censoring.
#' @param limit The time at which the test stops (type-I censoring).
#' @param censoring_times The distribution of the time at which each unit is lost (random
#'   censoring); see [wcrte_distribution()].
#' @param inspections The times at which all units are inspected. The test stops at the last.
#' @param resolution The step to which times are rounded. Units are then lost at rounded times
#'   only, so that a survivor has truly lasted until its recorded time.
#' @param rounding The direction in which they are rounded: `"nearest"`, `"up"` or `"down"`.
#' @param plan A plan, or a `design` to be run as it is.
#' @inheritParams wcrte_distribution
#' @return `wcrte_plan()` gives a list of class `wcrte_plan`, with `n`, the `scheme` and the other
#'   arguments. `wcrte_simulate()` gives a sample, as from [wcrte_sample()].
#' @examplesIf wcrte_available()
#' set.seed(1)
#' plan <- wcrte_plan(200, inspections = c(100, 200, 400))
#' plan
#' wcrte_simulate(plan, "weibull", shape = 2, scale = 500)
#' @export
wcrte_plan <- function(design, limit = NULL, censoring_times = NULL, inspections = NULL,
                       resolution = NULL, rounding = "nearest") {
  if (!is.null(censoring_times)) {
    censoring_times <- as_distribution(censoring_times, list(), parent.frame(), "censoring_times")
  }
  arguments <- list(
    design = design, limit = limit, censoring_times = censoring_times,
    inspections = as_vector(inspections), resolution = resolution, rounding = rounding
  )
  plan <- ask("plan", arguments)
  plan$arguments <- arguments
  plan
}

#' @export
print.wcrte_plan <- function(x, ...) {
  print_text(x)
}

#' @rdname wcrte_plan
#' @export
wcrte_simulate <- function(plan, distribution, ...) {
  distribution <- as_distribution(distribution, list(...), parent.frame(), "distribution")
  ask(
    "run_plan", list(plan = plan, distribution = distribution, rng = draw_seed()),
    list(design = "plan")
  )
}
