test_that("schemes are built from counts, notation or a type", {
  expect_identical(wcrte_scheme("2,0*2,1")$removals, c(2L, 0L, 0L, 1L))
  expect_identical(as.character(wcrte_scheme(n = 9, r = 3)), "0*2,6")
  expect_identical(format(wcrte_scheme(n = 9, r = 3, type = "III")), "6,0*2")
  expect_equal(summary(wcrte_scheme("0*4"))$expected_uniform, (1:4) / 5)
  expect_refusal(wcrte_scheme("0*4", n = 4), "either")
  expect_refusal(wcrte_scheme("0*10000000000"), "limits", "wcrte_limit_error")
})

test_that("type-II failure times are order statistics, one life test a row", {
  set.seed(1)
  times <- rprogressive(2000, "0*3,6", "pweibull", shape = 2)
  expect_identical(dim(times), c(2000L, 4L))
  for (i in 1:4) {
    expect_gt(ks.test(pweibull(times[, i], 2), "pbeta", i, 11 - i)$p.value, 0.001)
  }
  expect_null(dim(rprogressive(1, "0*3,6")))
})

test_that("uniforms map as in Balakrishnan and Sandhu", {
  removals <- c(1, 0, 2)
  literal <- function(w) qexp(1 - cumprod(rev(w^(1 / (1:3 + cumsum(rev(removals)))))), 2)
  w <- rbind(c(0.3, 0.8, 0.5), c(0.1, 0.2, 0.9))
  expect_equal(wcrte_from_uniforms(w, removals, pexp, 2), t(apply(w, 1, literal)))
})

test_that("type-II censoring keeps the earliest failures", {
  expect_identical(wcrte_censor(rev(fluid), wcrte_scheme(n = 19, r = 5)), fluid[1:5])
})

test_that("files are read, and refusals name R's arguments", {
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv2(censored, path, row.names = FALSE)
  expect_identical(wcrte_read_sample(path), censored)
  writeLines(c("time", "1", "NA", "3"), path)
  expect_refusal(wcrte_read_sample(path), "`na.rm = TRUE`")
  expect_message(found <- wcrte_read_sample(path, na.rm = TRUE), "left out")
  expect_identical(found, data.frame(time = c(1, 3)))
  expect_identical(wcrte_read_sample(path, ignore_lines = 3)$time, c(1, 3))
  expect_refusal(wcrte_read_sample(c(path, path)), "one file")
})

test_that("data() gives the same data sets as the exports", {
  loaded <- new.env()
  data("insulating_fluid", "insulating_fluid_censored", package = "wcrte", envir = loaded)
  expect_identical(loaded$insulating_fluid, insulating_fluid)
  expect_identical(loaded$insulating_fluid_censored, censored)
})
