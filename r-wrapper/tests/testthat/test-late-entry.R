used <- transform(field, bought = c(5, 5, 10, 5, 20, 5, 6, 6, 8, 6, 6, 19))
spells <- with(used, survival::Surv(bought, hours, status))
framed <- wcrte_sample(spells, counts = used$count)

test_that("every form of a sample with late entry gives failures over the time at risk", {
  rate <- with(used, sum(status * count) / sum((hours - bought) * count))
  path <- withr::local_tempfile()
  saveRDS(framed, path)
  forms <- list(
    readRDS(path), data.frame(life = spells, count = used$count),
    with(used, wcrte_sample(hours, status = status, counts = count, entry = bought)),
    with(used, wcrte_sample(survival::Surv(hours, status), counts = count, entry = bought)),
    wcrte_sample(Surv(bought, hours, status) ~ 1, data = used, weights = count),
    with(used, wcrte_sample(
      lower = hours, upper = ifelse(status == 1, hours, NA), counts = count, entry = bought
    ))
  )
  for (x in forms) {
    expect_identical(wcrte_sample(x), framed)
  }
  expect_setequal(framed$entry, used$bought)
  fit <- wcrte_fit(framed, "exponential")
  expect_equal(coef(fit), c(rate = rate), tolerance = 1e-6)
  expect_identical(wcrte_sample(fit$data), framed)
  expect_identical(wcrte_sample(3:5, entry = 2)$entry, c(2, 2, 2))
})

test_that("the estimate and the plots are of the units alive at the first entry", {
  curve <- survival::survfit(spells ~ 1, weights = used$count)
  found <- wcrte_estimate(framed, weight = 0, until = 60)
  expect_identical(found$age, 5)
  expect_equal(found$value, sum(diff(curve$time) * head(curve$surv * (1 - curve$surv), -1)))
  expect_lt(confint(found)[1], found$value)
  expect_identical(drawn(found, which = "age")[[1]]$x[1], 5)
  fit <- wcrte_fit(framed, "exponential")
  layers <- drawn(fit)
  expect_equal(unique(layers[[2]]$y), unique(c(1, curve$surv)))
  expect_equal(layers[[4]]$y, exp(-coef(fit)[[1]] * (layers[[4]]$x - 5)))
  expect_length(drawn(fit, which = "probability")[[2]]$x, sum(used$status))
})

test_that("groups are compared from the latest first entry", {
  found <- wcrte_compare_groups(Surv(bought, hours, status) ~ lot, used, weights = count)
  expect_identical(found$age, 6)
  expect_identical(found$table$n, c(17L, 18L))
})

test_that("no entry is dropped in silence", {
  void <- suppressWarnings(survival::Surv(c(1, 1, 4), c(3, 5, 4), c(1, 1, 1)))
  expect_refusal(wcrte_sample(void), "exit is not after")
  expect_message(wcrte_sample(void, na.rm = TRUE), "1 row.*exit is not after")
  expect_error(wcrte_sample(data.frame(life = void, count = 1)), class = "wcrte_input_error")
  expect_refusal(wcrte_sample(spells, entry = 1), "`entry` goes with")
  expect_refusal(wcrte_sample(pooled, entry = 1), "`entry` goes with")
  expect_refusal(wcrte_sample(3:5, entry = 1:2), "`entry` needs one entry")
  expect_warning(
    wcrte_sample(Surv(time, status) ~ 1, data = framed, counts = count), "watched from age 0",
    class = "wcrte_data_warning"
  )
})

test_that("tables, intervals and advice show an age that late entry chose", {
  formula <- Surv(bought, hours, status) ~ lot
  each <- wcrte_estimate(formula, data = used, weights = count)
  expect_identical(summary(each$A)$age, 6)
  expect_match(rownames(confint(each$B)), "at age 5$")
  expect_match(printed(each$B), "wcrte_fit(x, family), age = 5)", fixed = TRUE)
  compared <- wcrte_compare_groups(formula, used, weights = count)
  expect_identical(summary(compared)$age, c(6, 6))
  expect_false("age" %in% names(summary(wcrte_estimate(pooled, age = 9))))
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(each)$age, c(6, 5))
  expect_identical(c(generics::tidy(compared)$age, generics::glance(compared)$age), c(6, 6, 6))
})

test_that("simulated lifetimes outlive their entries", {
  fit <- wcrte_fit(framed, "exponential")
  left <- as.matrix(simulate(fit, 200, seed = 1)) - rep(fit$data$entry, fit$data$count)
  expect_gt(min(left), 0)
  expect_gt(ks.test(c(left), "pexp", coef(fit))$p.value, 0.01)
})

test_that("a formula warns of an unused column of truncation", {
  lives <- data.frame(time = 3:5, truncation = c(0, 1, 2))
  expect_warning(wcrte_sample(time ~ 1, data = lives), "truncation", class = "wcrte_data_warning")
  expect_silent(wcrte_sample(time ~ 1, data = transform(lives, truncation = Inf)))
})
