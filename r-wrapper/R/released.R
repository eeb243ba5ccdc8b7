# Results that version 0.1.0 saved, brought up to date. They lack the text that the core now makes,
# and must print without Python, so their fields are listed.

current <- function(x) {
  if (inherits(x, "wcrte_test")) {
    x$description <- x[["description"]] %||% design_text(x$n, x$r, x$scheme)
  } else if (is.null(x[["text"]])) {
    x$text <- released_text(x)
  }
  x
}

released_text <- function(x) {
  shown <- function(value) if (!is.null(value)) utils::capture.output(print(value))
  title <- switch(class(x)[1],
    wcrte_estimate = paste0(x$measure, ", ", x$estimator, " estimator"),
    wcrte_fit = paste("Maximum likelihood fit of the", x$family, "family"),
    wcrte_null_distribution = paste0(
      "Null distribution of ", x$measure, ", ", x$estimator, " estimator, ", x$method
    ),
    wcrte_analysis = paste("Analysis by", x$measure)
  )
  body <- switch(class(x)[1],
    wcrte_estimate = shown(summary(x)),
    wcrte_fit = c(shown(summary(x)), shown(unlist(x[c("loglik", "aic")]))),
    wcrte_null_distribution = shown(unlist(x[c("mean", "sd", "error", "window")])),
    wcrte_analysis = c(
      unlist(lapply(x[c("estimates", "interval", "families", "null_test")], shown), FALSE, FALSE),
      strwrap(paste("Verdict:", x$verdict))
    )
  )
  is_partial <- inherits(x, c("wcrte_estimate", "wcrte_analysis")) && any(x$n > x$r)
  c(
    paste0(title, " (", design_text(x$n[1], x$r[1], x$scheme), ")"), body,
    if (is_partial) partial_integral, strwrap(sprintf("Note: %s", x[["notes"]]), exdent = 2)
  )
}
