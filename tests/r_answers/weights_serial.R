# Shared by the two weights scripts.

# The last coefficient by nlme at each correlation. Its t distributions are mixed by their REML likelihoods.
serial <- function(model, rows) {
  fits <- lapply(seq(0, 0.9, by = 0.1), function(rho) {
    nlme::gls(model, rows, correlation = if (rho > 0) nlme::corCAR1(rho, ~year, fixed = TRUE))
  })
  steps <- sapply(fits, function(fit) tail(summary(fit)$tTable, 1)[1:2])
  df <- nrow(rows) - length(coef(fits[[1]]))
  below <- function(x) weighted.mean(pt((x - steps[1, ]) / steps[2, ], df), exp(sapply(fits, logLik)))
  ratio <- function(share) exp(uniroot(function(x) below(x) - share, c(-20, 20), tol = 1e-10)$root)
  list(
    p_years_serial = 2 * min(below(0), 1 - below(0)),
    typical_ratio = ratio(0.5), typical_ratio_low = ratio(0.025), typical_ratio_high = ratio(0.975)
  )
}
