by_lot <- survival::Surv(hours, status) ~ lot

test_that("a function of one sample gives a result for each group", {
  fits <- wcrte_fit(by_lot, "weibull", data = field, counts = count)
  expect_named(fits, c("A", "B"))
  expect_equal(coef(fits$B), weibull_of(field_model(field$lot == "B")), tolerance = 1e-6)
  expect_identical(wcrte_fit(wcrte_read_groups(field, "lot"), "weibull"), fits)
  expect_identical(broom::glance(fits)$name, c("A", "B"))
  set.seed(1)
  tests <- wcrte_gof_test(by_lot, "pexp", statistic = "km_ks", B = 99, data = field[1:3])
  expect_identical(broom::tidy(tests)$parameter, c(6L, 6L))
  expect_refusal(wcrte_estimate(list(a = 1:3, b = c(1, -1))), "In the group \"b\"")
})

test_that("groups follow their factors' levels, and several variables are named", {
  data <- data.frame(t = 1:8, u = factor(rep(c("z", "y"), 4), c("z", "y")), v = rep(10:9, each = 4))
  groups <- wcrte_sample(t ~ u + v, data = data)
  expect_named(groups, c("u=z, v=9", "u=z, v=10", "u=y, v=9", "u=y, v=10"))
  expect_identical(groups[["u=y, v=10"]]$time, c(2, 4))
})

test_that("a group with too few failures does not stop an analysis", {
  set.seed(1)
  more <- rbind(field, data.frame(lot = ".kind", hours = 5, status = 0, count = 1))
  found <- wcrte_analyze(by_lot, families = "weibull", B = 99, data = more, counts = count)
  table <- summary(found)
  expect_identical(table$outcome[table$group == ".kind"], "too few failures")
  # Its failures are tied, so the report takes them as rounded.
  expect_identical(found$analyses$A$rounding, "nearest")
  cells <- with(field, survival::Surv(hours - status / 2, hours + 0.5, 3 * status, "interval"))
  model <- survival::survreg(cells ~ 1, weights = field$count, subset = field$lot == "A")
  expect_equal(coef(found$analyses$A$fits$weibull), weibull_of(model), tolerance = 1e-6)
  expect_match(printed(found), "`wcrte_compare_groups()`", fixed = TRUE)
})

test_that("groups are compared by the integrals of their Kaplan-Meier curves", {
  integral <- function(lot) {
    part <- field[field$lot == lot, ]
    curve <- survival::survfit(survival::Surv(hours, status) ~ 1, part, weights = count)
    sum(diff(pmin(c(curve$time, 50), 50)) * curve$surv * (1 - curve$surv))
  }
  found <- wcrte_compare_groups(by_lot, field, weight = 0, until = 50, counts = count)
  expect_equal(summary(found)$value, c(integral("A"), integral("B")))
  expect_equal(found$p.value, pchisq(found$statistic, 1, lower.tail = FALSE))
  expect_identical(wcrte_compare_groups(dplyr::group_by(field, lot), weight = 0, until = 50), found)
  expect_identical(broom::tidy(found)$estimate, found$table$value)
  expect_equal(wcrte_estimate(field[7:12, -1], weight = 0, until = 50)$value, integral("A"))
  expect_refusal(wcrte_compare_groups(fluid), "at least two groups")
})
