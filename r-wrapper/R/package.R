#' wcrte: weighted cumulative residual Tsallis entropy
#'
#' Measures the uncertainty of lifetimes, fits and tests lifetime families, and plans life tests,
#' for data that may be censored, counted or rounded. The measure is from Chakraborty and Nanda, "On
#' estimation of weighted cumulative residual Tsallis entropy for complete and censored samples".
#' Start with [wcrte_analyze()]; [wcrte_sample()] describes the forms that data can take.
#'
#' Throughout, `alpha` is the Tsallis order, and the level of a test is `significance`.
#' [set.seed()] governs every random result. Results are plain R values, which can be saved.
#'
#' @section Python:
#' The computations run in a Python core that this package carries. Python starts at the first
#' call, and needs NumPy, SciPy and pandas; see [install_wcrte()]. If it also has tqdm, long work
#' shows a progress bar in RStudio and in a terminal.
#'
#' @section Conditions:
#' Every error has the class `wcrte_error`, and one of these:
#' * `wcrte_input_error`: an argument cannot be used. Work past a limit is also a
#'   `wcrte_limit_error`, and the failure of your own function a `wcrte_function_error`.
#' * `wcrte_fit_error`: no maximum likelihood estimate exists, or none was found.
#' * `wcrte_accuracy_error`: a number could not be computed accurately enough.
#' * `wcrte_setup_error`: there is no suitable Python.
#' * `wcrte_python_error`: anything else that went wrong in Python.
#'
#' Every warning has the class `wcrte_warning`, and one of `wcrte_data_warning` (a column that
#' could change the answer was not used), `wcrte_ties_warning`,
#' `wcrte_boundary_warning`, `wcrte_order_warning` (an `alpha` that looks like a level),
#' `wcrte_convergence_warning`, `wcrte_accuracy_warning` and `wcrte_python_warning`.
#'
#' @importFrom stats coef confint logLik nobs predict quantile simulate vcov
#' @keywords internal
"_PACKAGE"
