# A life test as it is run: wait for a failure, then withdraw survivors at random.

life_test <- function(alive, removals) {
  failures <- numeric(length(removals))
  for (i in seq_along(removals)) {
    first <- which.min(alive)
    failures[i] <- alive[first]
    alive <- alive[-first]
    if (removals[i] > 0) {
      alive <- alive[-sample.int(length(alive), removals[i])]
    }
  }
  failures
}

# Both give one test in each row.
weibull_life_tests <- function(count, removals, shape, seed) {
  set.seed(seed)
  n <- sum(removals + 1)
  t(replicate(count, life_test(stats::rweibull(n, shape), removals)))
}

repeated_life_tests <- function(count, removals, lifetimes, seed) {
  set.seed(seed)
  t(replicate(count, life_test(lifetimes, removals)))
}
