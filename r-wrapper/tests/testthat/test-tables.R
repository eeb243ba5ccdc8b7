# A data frame gives the sample that its file gives, and that its columns give as vectors.

times <- c(0.08, 0.13, 0.19, 0.22, 0.27, 0.31, 0.36, 0.42, 0.47, 0.55, 0.61, 0.74)
counts <- c(1, 3, 2, 1, 2, 4, 2, 1, 4, 3, 1, 6)
failed <- c(1, 0, 1, 1, 1, 0, 1, 1, 0, 1, 1, 0)
removals <- c(2, 0, 0, 1, 0, 0, 3, 0, 0, 0, 0, 2)
lower <- rep(c(NA, 0.2, 0.4, 0.6), 3)
upper <- rep(c(0.2, 0.4, 0.6, NA), 3)

# Each is a table, and the arguments of wcrte_sample() that say the same.
tables <- list(
  counted = list(data.frame(time = times, count = 9 * counts), list(times, counts = 9 * counts)),
  progressive = list(data.frame(time = times, removals), list(times, scheme = removals)),
  type_i = list(
    data.frame(time = pmin(times, 0.5), status = times < 0.5),
    list(pmin(times, 0.5), status = times < 0.5)
  ),
  random = list(
    data.frame(time = times, status = factor(failed, 0:1, c("Censored", "Failed")), count = counts),
    list(times, status = failed, counts = counts)
  ),
  rounded = list(
    data.frame(time = round(times, 1), status = failed, resolution = 0.1, rounding = "nearest"),
    list(round(times, 1), status = failed, resolution = 0.1)
  ),
  inspected = list(
    data.frame(lower, upper, count = counts), list(lower = lower, upper = upper, counts = counts)
  )
)

test_that("a data frame, a tibble and a file give one sample, in any order of rows", {
  path <- withr::local_tempfile(fileext = ".csv")
  for (kind in names(tables)) {
    table <- tables[[kind]][[1]]
    expected <- do.call(wcrte_sample, tables[[kind]][[2]])
    if (kind != "progressive") table <- table[c(7:12, 6:1), ]
    write.csv(table, path, row.names = FALSE)
    expect_identical(wcrte_read_sample(path), expected)
    expect_equal(wcrte_sample(table), expected)
    expect_equal(wcrte_read_sample(tibble::as_tibble(table)), expected)
    both <- rbind(cbind(table, lot = "B"), cbind(table, lot = "A"))
    expect_equal(wcrte_read_groups(both, "lot"), list(A = expected, B = expected))
  }
})

test_that("every function takes a data frame as its sample", {
  quick <- list(family = "exponential", families = "exponential", distribution = "pexp", B = 99)
  exports <- mget(getNamespaceExports("wcrte"), asNamespace("wcrte"), ifnotfound = list(NULL))
  functions <- Filter(function(f) {
    is.function(f) && all(c("x", "data", "na.rm") %in% names(formals(f)))
  }, exports)
  expect_gt(length(functions), 5)
  withr::local_pdf(NULL)
  for (place in seq_along(functions)) {
    name <- sort(names(functions))[place]
    kinds <- if (Sys.getenv("WCRTE_ALL_RELATIONS") == "1") tables else tables[place %% 6 + 1]
    outcome <- function(x) {
      set.seed(1)
      if (name == "wcrte_compare_groups") x <- list(A = x, B = times)
      arguments <- quick[names(quick) %in% names(formals(functions[[name]]))]
      printed(suppressWarnings(do.call(name, c(list(quote(x)), arguments))))
    }
    for (kind in kinds) {
      expect_identical(outcome(kind[[1]]), outcome(do.call(wcrte_sample, kind[[2]])))
    }
  }
})

test_that("a row that is wholly missing is refused, or left out and counted", {
  for (kind in tables) {
    gaps <- kind[[1]][c(1:3, NA, 4:12), ]
    expect_refusal(wcrte_sample(gaps), "row 4: the time is missing")
    expect_message(found <- wcrte_sample(gaps, na.rm = TRUE), "1 row")
    expect_equal(found, wcrte_sample(kind[[1]]), ignore_attr = "notes")
  }
})

test_that("columns that may describe one sample are estimated one by one with a warning", {
  ends <- data.frame(low = c(120, 340, 95), high = c(300, 520, 610))
  expect_warning(found <- wcrte_estimate(ends), "lower and upper", class = "wcrte_data_warning")
  expect_equal(coef(found), vapply(ends, paper_sum, 0))
  customers <- data.frame(tenure = times, churn = failed)
  expect_warning(wcrte_estimate(customers), "\"churn\"", class = "wcrte_data_warning")
})
