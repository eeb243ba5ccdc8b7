test_that("every form of a counted sample gives survreg()'s fit", {
  expected <- weibull_of(field_model())
  surv <- with(field, survival::Surv(hours, status))
  words <- transform(pooled, status = ifelse(status == 1, "Failed", "Suspended"))
  forms <- list(
    pooled, as.matrix(pooled), tibble::as_tibble(pooled), words,
    transform(words, status = factor(status)), transform(pooled, status = status == 1),
    data.frame(life = surv, qty = field$count),
    wcrte_sample(field$hours, status = field$status == 1, counts = field$count)
  )
  for (x in forms) {
    expect_equal(coef(wcrte_fit(x, "weibull")), expected, tolerance = 1e-6)
  }
  fit <- wcrte_fit(surv, "weibull", counts = field$count)
  expect_equal(coef(fit), expected, tolerance = 1e-6)
  by_formula <- wcrte_fit(Surv(hours, status) ~ 1, "weibull", data = field, weights = count)
  expect_identical(by_formula, fit)
})

test_that("a table of times and status is one sample, not two", {
  fans <- survival::genfan
  for (x in list(fans, cbind(time = fans$hours, status = fans$status))) {
    found <- wcrte_estimate(x)
    expect_identical(c(found$n, found$r), c(70L, 12L))
  }
})

test_that("left- and interval-censored Surv objects give survreg()'s fit", {
  lower <- c(NA, 2, 3, 5, 6, 9)
  upper <- c(3, 4, 3, 8, NA, NA)
  objects <- list(
    survival::Surv(c(2, 3, 5, 8, 9), c(0, 1, 1, 0, 1), type = "left"),
    survival::Surv(c(3, 2, 3, 5, 6), c(3, 4, 3, 8, 6), c(2, 3, 1, 3, 0), type = "interval"),
    survival::Surv(lower, upper, type = "interval2")
  )
  for (x in objects) {
    expected <- weibull_of(survival::survreg(x ~ 1))
    expect_equal(coef(wcrte_fit(x, "weibull")), expected, tolerance = 1e-6)
  }
  expect_identical(wcrte_sample(lower = lower, upper = upper), wcrte_sample(objects[[3]]))
})

test_that("competing risks are refused", {
  causes <- factor(c("no", "a", "b"))
  expect_refusal(wcrte_sample(survival::Surv(1:3, causes)), "competing risks")
  expect_refusal(wcrte_sample(survival::Surv(0:2, 1:3, causes)), "competing risks")
})

test_that("monthly field data that look progressive give one report by every route", {
  months <- rep(1:6, each = 300)
  lives <- stats::qweibull(rep(stats::ppoints(300), 6), 1.5, 12)
  field <- data.frame(time = ceiling(pmin(lives, months)), status = as.integer(lives <= months))
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(field, path, row.names = FALSE)
  cells <- with(field, survival::Surv(
    ifelse(time == status, NA, time - status), ifelse(status == 1, time, NA),
    type = "interval2"
  ))
  expected <- weibull_of(survival::survreg(cells ~ 1))
  for (x in list(field, wcrte_sample(field), wcrte_read_sample(path))) {
    report <- wcrte_analyze(x, families = "weibull", B = 39)
    expect_identical(report$censoring, "random")
    expect_equal(coef(report$fits$weibull), expected, tolerance = 1e-6)
  }
})

test_that("a scheme that was only found does not outlast a later resolution", {
  cohorts <- data.frame(time = c(1:4, 1:4), status = rep(1:0, each = 4))
  cohorts$count <- ifelse(cohorts$status == 1, 1, 200)
  cells <- survival::Surv(c(NA, 1:3, 1:4), c(1:4, rep(NA, 4)), type = "interval2")
  expected <- weibull_of(survival::survreg(cells ~ 1, weights = cohorts$count))
  found <- wcrte_sample(cohorts)
  expect_named(found, c("time", "removals"))
  rounded <- function(x) wcrte_sample(x, resolution = 1, rounding = "up")
  for (x in list(found, wcrte_fit(found, "weibull")$data)) {
    expect_equal(coef(wcrte_fit(rounded(x), "weibull")), expected, tolerance = 1e-6)
  }
  twice <- found
  twice$counts <- 2
  expect_identical(wcrte_fit(twice, "weibull")$r, 8L)
  names(twice)[3] <- "freq"
  expect_warning(wcrte_fit(twice, "weibull"), "freq")
  found$removals[1] <- 100
  expect_identical(rounded(found), rounded(wcrte_sample(1:4, c(100, 200, 200, 200))))
})

test_that("the data of a report keep the doubt about their rounding", {
  x <- round(stats::qweibull(stats::ppoints(150), 3, 8))
  report <- wcrte_analyze(x, families = "weibull", B = 39)
  scale_ends <- function(fit) unname(confint(fit, "scale")[1, ])
  stated <- vapply(c("up", "nearest", "down"), function(way) {
    scale_ends(wcrte_fit(wcrte_sample(x, resolution = 1, rounding = way), "weibull"))
  }, numeric(2))
  path <- withr::local_tempfile(fileext = ".rds")
  saveRDS(report, path)
  restated <- wcrte_fit(wcrte_sample(report$data, censoring = "none"), "weibull")
  by_formula <- wcrte_fit(time ~ 1, "weibull", data = report$data)
  by_table <- wcrte_fit(report$data, "weibull")
  for (fit in list(readRDS(path)$fits$weibull, by_table, by_formula, restated)) {
    expect_equal(scale_ends(fit), range(stated))
  }
  settled <- wcrte_sample(report$data, resolution = 1)
  expect_equal(scale_ends(wcrte_fit(settled, "weibull")), stated[, "nearest"])
})

test_that("withdrawals that came as rows with a status are spread through their cells", {
  at_risk <- c(seq(1500, 502, by = -2), 500:1)
  times <- ceiling(4 * cumsum(1 / at_risk)) / 4 # of expected failures at a rate of 1
  rows <- wcrte_sample(
    c(times, times[1:500]),
    status = rep(1:0, c(1000, 500)), censoring = "progressive"
  )
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(rows, path, row.names = FALSE)
  for (x in list(rows, subset(rows, time > 0), wcrte_read_sample(path))) {
    fit <- wcrte_fit(wcrte_sample(x, resolution = 0.25, rounding = "up"), "exponential")
    expect_equal(coef(fit)[["rate"]], 1, tolerance = 1000^-0.5)
  }
  for (x in list(times, rows)) {
    again <- wcrte_sample(x, fit$scheme, resolution = 0.25, rounding = "up")
    expect_equal(coef(wcrte_fit(again, "exponential"))[["rate"]], 1, tolerance = 1000^-0.5)
  }
  expect_warning(wcrte_sample(time ~ 1, data = rows, counts = NULL), "\"unranked\"")
})

test_that("a formula takes the settings of its data, for each group", {
  lives <- stats::qweibull(stats::ppoints(60), 1.5, 4)
  lots <- data.frame(lot = rep(c("A", "B"), each = 60), resolution = rep(1:2, each = 60))
  lots <- transform(
    lots,
    time = pmin(ceiling(lives / resolution) * resolution, 8), status = lives < 8,
    rounding = "up", censoring = rep(c("random", "type_i"), each = 60)
  )
  fits <- expect_silent(wcrte_fit(Surv(time, status) ~ lot, "weibull", data = lots))
  for (part in split(lots, lots$lot)) {
    cells <- with(part, survival::Surv(
      ifelse(status, ifelse(time > resolution, time - resolution, NA), time),
      ifelse(status, time, NA),
      type = "interval2"
    ))
    expected <- weibull_of(survival::survreg(cells ~ 1))
    expect_equal(coef(fits[[part$lot[1]]]), expected, tolerance = 1e-6)
    expect_identical(fits[[part$lot[1]]]$data$censoring[1], part$censoring[1])
    expect_equal(wcrte_sample(Surv(time, status) ~ 1, data = part), wcrte_sample(part[-1]))
  }
  lots$hours <- 24 * lots$time
  expect_warning(in_hours <- wcrte_sample(Surv(hours, status) ~ lot, data = lots), "\"resolution\"")
  expect_null(in_hours$A$resolution)
  unused <- list(
    "\"resolution\"" = Surv(24 * time, status) ~ lot,
    "\"censoring\"" = Surv(time, status) ~ 1,
    "kind \"type_i\"" = Surv(time, status & time > 2) ~ lot
  )
  for (said in names(unused)) {
    expect_warning(wcrte_sample(unused[[said]], data = lots), said, class = "wcrte_data_warning")
  }
})

test_that("a sample keeps its counts, censoring and rounding when it is passed on or written", {
  samples <- list(
    wcrte_sample(c(2, 2, 5, 5), status = c(1, 0, 1, 0), censoring = "random"),
    wcrte_sample(c(10, 20, 20, 40), resolution = 10, rounding = "up"),
    wcrte_sample(c(1, 2, 4), scheme = c(1, 0, 2), resolution = 1),
    wcrte_sample(1:3, counts = c(4e6, 3e6, 3e6)),
    wcrte_sample(c(4, 7), status = c(0, 0)),
    wcrte_sample(lower = c(0, 10, 20), upper = c(10, 20, NA), counts = c(4, 7, 9))
  )
  path <- withr::local_tempfile(fileext = ".csv")
  for (sample in samples) {
    expect_lte(nrow(sample), 4)
    expect_identical(wcrte_sample(sample), sample)
    write.csv(sample, path, row.names = FALSE)
    expect_identical(wcrte_read_sample(path), sample)
  }
  expect_match(wcrte_gof_test(samples[[1]], "pexp", B = 99)$plan, "random")
  cells <- survival::Surv(c(NA, 10, 10, 30), c(10, 20, 20, 40), type = "interval2")
  expected <- weibull_of(survival::survreg(cells ~ 1))
  expect_equal(coef(wcrte_fit(samples[[2]], "weibull")), expected, tolerance = 1e-6)
})

test_that("a column that could change the answer is never dropped in silence", {
  expect_warning(wcrte_sample(field), "\"lot\".*wcrte_read_groups", class = "wcrte_data_warning")
  expect_warning(
    wcrte_sample(Surv(hours, status) ~ 1, data = field), "\"count\".*counts = NULL",
    class = "wcrte_data_warning"
  )
  expect_silent(wcrte_sample(Surv(hours, status) ~ 1, data = field, counts = NULL))
  dated <- cbind(pooled, day = as.Date("2020-01-01") + 1:12)
  expect_warning(sample <- wcrte_sample(dated), "\"day\"", class = "wcrte_data_warning")
  expect_match(wcrte_estimate(sample)$notes, "\"day\"", all = FALSE)
  expect_message(wcrte_sample(rbind(pooled, c(NA, 1, 1)), na.rm = TRUE), "1 row")
})

test_that("a grouped tibble is pooled with a warning, unless only counting grouped it", {
  grouped <- dplyr::group_by(transform(pooled, v = rep(0:1, 6)), v)
  expect_warning(found <- wcrte_sample(grouped), "\"v\".*`group`", class = "wcrte_data_warning")
  expect_identical(found, wcrte_sample(pooled))
  expect_identical(wcrte_sample(dplyr::group_by(pooled, hours, status)), found)
  expect_named(wcrte_read_groups(grouped), c("0", "1"))
})

test_that("missing rows are refused, or left out on request", {
  gaps <- field
  gaps$status[2] <- gaps$count[5] <- NA
  read <- function(...) wcrte_sample(Surv(hours, status) ~ 1, data = gaps, counts = count, ...)
  expect_refusal(read(), "2 row(s), first in row 2; use `na.rm = TRUE`")
  expect_message(found <- read(na.rm = TRUE), "2 row")
  expect_identical(found, wcrte_sample(pooled[-c(2, 5), ]))
})

test_that("arguments that contradict each other are refused", {
  expect_refusal(wcrte_sample(1:3, status = 1:0), "`status` needs one entry for each of the 3")
  expect_refusal(wcrte_sample(1:3, lower = 1:3, upper = 2:4), "without `x`")
  expect_refusal(wcrte_sample(pooled, counts = 1:12), "A table names its own columns")
  expect_refusal(wcrte_sample(1:3, counts = 1:3, weights = 1:3), "give one")
  expect_refusal(wcrte_sample(1:3, data = field), "goes with a formula")
  expect_refusal(wcrte_sample(~hours, data = field), "on its left")
  expect_refusal(wcrte_sample(absent ~ 1, data = field), "absent")
  expect_refusal(wcrte_sample(1:3, resolutoin = 1), "no argument `resolutoin`")
  expect_refusal(wcrte_read_groups(field, "lot", cuont = 4), "no argument `cuont`")
})

test_that("a plan is simulated, and has a power", {
  set.seed(1)
  drawn <- wcrte_simulate(wcrte_plan(10000, inspections = 1:2), "pexp")
  expect_gt(chisq.test(drawn$count, p = diff(pexp(c(0:2, Inf))))$p.value, 0.001)
  plan <- wcrte_plan(30, censoring_times = wcrte_distribution(with_tails, rate = 0.5))
  expect_output(print(plan), "random censoring")
  size <- wcrte_power(plan, "pexp", null = "pexp", statistic = "km_ks", B = 1000)
  expect_identical(wcrte_power(list(pooled[1:2], 9), "pexp", null = "pexp", B = 99)$n, c(12L, 9L))
  expect_lt(abs(size$power - 0.05), 4 * size$standard_error)
})
