# Records R's answers in nlme.json, for the `choices` that it lists. From the project's root:
#   python -m tests.analysis.growth.hierarchical.test_against_nlme | Rscript tests/analysis/growth/hierarchical/nlme.R
library(nlme)
path <- "tests/analysis/growth/hierarchical/nlme.json"
animals <- read.csv(file("stdin"), stringsAsFactors = TRUE)
animals$site <- factor(animals$site, unique(animals$site))

curves <- list(
  standard = length ~ linf * (1 - exp(-k * (age - t0))),
  log = length ~ linf * (1 - exp(-exp(logk) * (age - t0))),
  omega = length ~ omega / k * (1 - exp(-k * (age - t0))),
  c = length ~ linf * (1 - exp(-exp(c / linf) * (age - t0)))
)
parameters <- list(standard = c("linf", "k"), log = c("linf", "logk"), omega = c("omega", "k"), c = c("linf", "c"))
variances <- list(power = varPower, exp = varExp, constpower = varConstPower)

fit_nlme <- function(choices) {
  # The models of a factor that varies within sites have lengths of their own, which it changes.
  if (any(grepl("=(sex|gear)", choices$covariate))) animals$length <- animals$sexed_length
  form <- if (is.null(choices$form)) "standard" else choices$form
  free <- is.null(choices$t0)
  with_t0 <- function(curve) if (free) curve else as.formula(do.call(substitute, list(curve, list(t0 = 0))))
  pooled <- as.list(coef(nls(with_t0(curves$standard), animals, c(linf = 18, k = 0.15, t0 = if (free) 0))))
  start <- with(pooled, c(pooled, logk = log(k), omega = linf * k, c = linf * log(k)))

  # A covariate is written PARAMETER=COLUMN@CENTRE, or for a category PARAMETER=COLUMN.
  names <- c(parameters[[form]], if (free) "t0")
  slopes <- lapply(names, function(name) {
    columns <- sub(".*=", "", grep(paste0("^", name, "="), choices$covariate, value = TRUE))
    sub("(.*)@(.*)", "I(\\1 - \\2)", columns)
  })
  effects <- function(terms) ncol(model.matrix(reformulate(c("1", terms)), animals)) - 1
  random <- as.formula(paste(paste(choices$random, collapse = " + "), "~ 1"))
  scatter <- lapply(unname(variances[unlist(choices$variance)]), function(make) make())
  do.call(nlme, list(
    with_t0(curves[[form]]), animals,
    fixed = unname(Map(function(name, terms) reformulate(c("1", terms), name), names, slopes)),
    start = unname(unlist(Map(function(name, terms) c(start[[name]], rep(0, effects(terms))), names, slopes))),
    random = if (isTRUE(choices$diagonal)) pdDiag(random) else random,
    groups = ~site,
    weights = if (length(scatter) > 1) do.call(varComb, scatter) else if (length(scatter)) scatter[[1]],
    correlation = if (isTRUE(choices$ar1)) corAR1(),
    control = nlmeControl(tolerance = 1e-6, maxIter = 200, msMaxIter = 200)
  ))
}

answer <- function(choices) {
  fit <- fit_nlme(choices)
  fixed <- summary(fit)$tTable
  parts <- fit$modelStruct
  natural <- function(part, absent) if (is.null(part)) absent else unname(coef(part, unconstrained = FALSE))
  vectors <- list(
    fixed = fixed[, "Value"], se = fixed[, "Std.Error"], df = fixed[, "DF"], p = fixed[, "p-value"],
    sd = fit$sigma * sqrt(diag(as.matrix(parts$reStruct$site))), ranef = unlist(ranef(fit)[1, ]),
    quartiles = quantile(residuals(fit, type = "pearson")), acf = ACF(fit, resType = "normalized")$ACF[2:3],
    p_joint = anova(fit, type = "marginal")[["p-value"]], var = natural(parts$varStruct, numeric())
  )
  jsonlite::toJSON(auto_unbox = TRUE, digits = I(7), c(
    list(choices = choices, loglik = c(logLik(fit)), aic = c(AIC(fit)), bic = c(BIC(fit)), sigma = fit$sigma),
    lapply(vectors, function(values) I(unname(values))),
    rho = natural(parts$corStruct, 0)
  ))
}

answers <- sapply(jsonlite::read_json(path), function(case) answer(case$choices))
writeLines(c("[", paste(answers, collapse = ",\n"), "]"), path)
