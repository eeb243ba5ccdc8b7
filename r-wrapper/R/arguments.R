# R's ways of writing an argument, turned into the core's.

`%||%` <- function(x, fallback) if (is.null(x)) fallback else x

is_string <- function(x) {
  is.character(x) && length(x) == 1 && !is.na(x)
}

flag <- function(x, name) {
  if (!isTRUE(x) && !isFALSE(x)) {
    refuse("`%s` must be TRUE or FALSE, not %s.", name, deparse(x, nlines = 1))
  }
  x
}

nan_policy <- function(na.rm) {
  if (flag(na.rm, "na.rm")) "omit" else "raise"
}

# R has no scalars, but Python would take a vector of one value for one.
as_vector <- function(x) {
  if (is.numeric(x) && length(x) == 1 && is.null(dim(x))) array(x, 1) else x
}

# Like R's own tests, accept an abbreviation. The core refuses what is left over.
as_alternative <- function(alternative) {
  if (!is.character(alternative)) {
    return(alternative)
  }
  found <- pmatch(alternative, c("two.sided", "less", "greater"), duplicates.ok = TRUE)
  ifelse(is.na(found), alternative, c("two-sided", "less", "greater")[found])
}

# A method must have `...`, where a misspelt argument would otherwise vanish.
refuse_dots <- function(...) {
  if (...length() > 0) {
    refuse_argument(...names()[1] %||% "")
  }
}

refuse_argument <- function(name) {
  is_named <- !is.na(name) && nzchar(name)
  refuse("There is no argument %s.", if (is_named) sprintf("`%s`", name) else "in that place")
}

# The choice that `x` names or abbreviates.
one_of <- function(x, name, choices) {
  found <- if (is_string(x)) pmatch(x, choices) else NA
  if (is.na(found)) {
    refuse("`%s` must be one of %s.", name, toString(dQuote(choices, FALSE)))
  }
  choices[found]
}
