# These are exports as well as data sets, because R CMD build drops LazyData from a package whose
# data folder is not yet staged.
bundled_table <- function(name) {
  utils::read.csv(system.file("python", "wcrte", "data", paste0(name, ".csv"), package = "wcrte"))
}

#' Breakdown times of an insulating fluid
#'
#' Minutes to breakdown at 34 kV. `insulating_fluid` is the complete sample of 19 units.
#' `insulating_fluid_censored` is a progressively censored life test on the same units.
#'
#' @format Data frames with a row for each failure: its `time`, and in the censored sample the
#'   number of `removals` that followed it.
#' @source Nelson, *Applied Life Data Analysis*, page 105, as quoted by Chakraborty and Nanda.
#' @examplesIf wcrte_available()
#' wcrte_estimate(insulating_fluid)
#' insulating_fluid_censored
#' @export
insulating_fluid <- bundled_table("insulating_fluid")

#' @rdname insulating_fluid
#' @format NULL
#' @export
insulating_fluid_censored <- bundled_table("insulating_fluid_censored")
