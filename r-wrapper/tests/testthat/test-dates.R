# Dates, durations, late entry and detection limits in a data frame.

quiet_times <- function(...) suppressMessages(wcrte_read_sample(...))$time

test_that("lives run between dates, across zones and a change of the clocks", {
  start <- as.Date(c("2020-02-16", "2020-01-05"))
  days <- data.frame(installed = start, removed = start + c(14, 421))
  expect_message(wcrte_read_sample(days), "from .installed. to .removed., in days")
  expect_equal(quiet_times(days, time_unit = "weeks"), c(2, 421 / 7))
  moments <- data.frame(
    a = as.POSIXct(c("2020-03-28 12:00", "2020-03-29 12:00"), tz = "Europe/Paris"),
    b = as.POSIXct("2020-03-29 12:00", tz = "UTC")
  )
  found <- quiet_times(moments, start_date = "a", end_date = "b", time_unit = "hours")
  expect_equal(found, c(2, 25))
})

test_that("a difftime keeps its unit, which a note names, unless another is asked for", {
  hours <- as.difftime(c(6, 36, 96), units = "hours")
  expect_identical(quiet_times(data.frame(time = hours)), c(6, 36, 96))
  expect_identical(quiet_times(data.frame(time = hours), time_unit = "days"), c(0.25, 1.5, 4))
  expect_message(found <- wcrte_sample(hours), "read in hours")
  expect_identical(found$time, c(6, 36, 96))
  expect_equal(wcrte_estimate(hours)$value, wcrte_estimate(c(6, 36, 96))$value)
  mixed <- data.frame(entry = as.difftime(c(0, 1, 2), units = "days"), time = hours)
  expect_identical(suppressMessages(wcrte_read_sample(mixed))$entry, c(0, 24, 48))
  expect_refusal(wcrte_compare_groups(list(a = hours, b = mixed$entry)), "all one unit")
})

test_that("a formula brings the durations in Surv() to the unit of the later one", {
  units <- data.frame(
    entry = as.difftime(c(0, 1, 2), units = "weeks"),
    exit = as.difftime(c(10, 30, 40), units = "days"), failed = c(1, 1, 0)
  )
  expect_identical(wcrte_sample(Surv(entry, exit, failed) ~ 1, data = units)$entry, c(0, 7, 14))
  between <- wcrte_sample(survival::Surv(entry, exit, type = "interval2") ~ 1, data = units)
  expect_identical(between$lower, c(0, 7, 14))
  within <- wcrte_sample(survival::Surv(entry, exit, failed) ~ 1, data = list2env(units))
  expect_identical(within$entry, c(0, 7, 14))
  expect_message(wcrte_sample(with(units, survival::Surv(entry, exit, failed))), "are in weeks")
})

test_that("the advice on a flag of detection limits is in R's words", {
  lead <- data.frame(Pb = c(0.5, 0.9, 1.2), PbCen = c(TRUE, FALSE, FALSE))
  expect_refusal(wcrte_read_sample(lead), "censored_side = \"left\"")
  found <- suppressMessages(wcrte_read_sample(lead, failure = FALSE, censored_side = "left"))
  expect_equal(found$lower, c(0, 0.9, 1.2))
})
