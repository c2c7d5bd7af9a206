source("recording.R")
set.seed(11)

# Two lakes, with more females in one, and three years. Some fish are unsexed.
haul <- rep(1:36, 6 + rpois(36, 8))
lake <- ifelse(haul %% 2 == 0, "North", "South")
year <- 2011 + (haul %/% 2) %% 3
sex <- ifelse(runif(length(haul)) < ifelse(lake == "North", 0.7, 0.35), "F", "M")
age <- sample(1:10, length(haul), replace = TRUE, prob = 0.85^(1:10))
linf <- ifelse(sex == "F", 70, 56) * ifelse(lake == "North", 1.06, 1)
cm <- round(linf * (1 - exp(-0.3 * (age + 0.5))) * rlnorm(36, 0, 0.03)[haul] * rlnorm(length(haul), 0, 0.06), 1)
sex[sample(length(haul), 25)] <- "U"
plump <- ifelse(lake == "North", 1.04, 1) * ifelse(sex == "M", 0.97, 1) * c(1, 1.05, 0.98)[year - 2010]
grams <- round(0.008 * cm^3.1 * plump * rlnorm(36, 0, 0.04)[haul] * rlnorm(length(haul), 0, 0.08), 1)
raised <- sample(1:4, length(haul), replace = TRUE)
fish <- saved(data.frame(haul, lake, year, sex, age, length = cm, grams, raised), "sexed_fish.csv")
sexed <- subset(fish, sex != "U")

curve <- function(rows) {
  nls(length ~ linf * (1 - exp(-k * (age - t0))), rows, list(linf = 60, k = 0.3, t0 = 0), precisely)
}
cells <- expand.grid(site = c("North", "South"), within = c("F", "M"), stringsAsFactors = FALSE)
fits <- Map(function(site, within) curve(sexed[sexed$lake == site & sexed$sex == within, ]), cells$site, cells$within)
parameters <- data.frame(cells, t(sapply(fits, coef)), row.names = NULL)

share <- prop.table(table(sexed$sex))[cells$within]
lengths <- expand.grid(site = c("North", "South"), age = 1:10, stringsAsFactors = FALSE)
lengths$length <- mapply(function(site, age) {
  sum((share * sapply(fits, predict, data.frame(age)))[cells$site == site])
}, lengths$site, lengths$age)

# One curve for each sex against one for each lake and sex, with one residual variance.
apart <- sum(sapply(fits, deviance))
together <- sum(sapply(split(sexed, sexed$sex), function(rows) deviance(curve(rows))))
chi2 <- nrow(sexed) * log(together / apart)

# Weight at length, refitted without each haul in turn.
jackknife_se <- function(rows, statistic) {
  shifts <- rbind(sapply(unique(rows$haul), function(one) statistic(rows[rows$haul != one, ]) - statistic(rows)))
  sqrt(rowSums(shifts^2) * (ncol(shifts) - 1) / ncol(shifts))
}
line <- function(rows) lm(log(grams) ~ log(length), rows, weights = raised / mean(raised))
lines <- by_group(transform(fish, site = lake), "site", function(rows) {
  fit <- line(rows)
  b_se <- jackknife_se(rows, function(part) coef(line(part))[[2]])
  data.frame(n = nrow(rows), a = exp(coef(fit)[[1]]), b = coef(fit)[[2]], b_se, sigma = sigma(fit))
})

# The levels of one factor less their mean over the fish, with the others held alike.
levels_of <- function(rows, factor) {
  rows$year <- factor(rows$year)
  terms <- predict(lm(log(grams) ~ log(length) + lake + sex + year, rows), type = "terms")[, factor]
  tapply(terms, rows[[factor]], mean)
}
by_lake <- levels_of(sexed, "lake")
errors <- jackknife_se(sexed, function(part) levels_of(part, "lake"))
condition <- data.frame(site = names(by_lake), ratio = exp(by_lake))
margins <- data.frame(site = names(by_lake), ratio_low = exp(by_lake - 2.15 * errors))

record("growth_like", list(
  case(
    "weight at length, weighted", "sexed_fish.csv",
    list(length = "length", weight = "grams", site = "lake", haul = "haul", sampling_weight = "raised"),
    expect("length_weight", lines, "site")
  ),
  case(
    "condition within sexes and years", "sexed_fish.csv",
    list(length = "length", weight = "grams", site = "lake", haul = "haul", within = "sex", year = "year"),
    expect("condition", condition, "site"),
    # Catchlight's jackknife takes one step, and its t has about 14 degrees of freedom.
    expect("condition", margins, "site", rtol = 2e-3),
    expect("condition_by_year", data.frame(year = 2011:2013, ratio = exp(levels_of(sexed, "year"))), "year")
  ),
  case(
    "sites within sexes", "sexed_fish.csv",
    list(age = "age", length = "length", site = "lake", within = "sex", replicas = 99),
    expect("fits_within", parameters, c("site", "within"), rtol = 1e-5),
    expect("length_at_age", lengths, c("site", "age"), rtol = 1e-5),
    expect("comparisons", list(common = "all", chi2 = chi2, df = 6), "common", rtol = 1e-5)
  )
))
