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
fish <- saved(data.frame(haul, lake, year, sex, age, length = cm), "sexed_fish.csv")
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

record("growth_like", list(
  case(
    "sites within sexes", "sexed_fish.csv",
    list(age = "age", length = "length", site = "lake", within = "sex", replicas = 99),
    expect("fits_within", parameters, c("site", "within"), rtol = 1e-5),
    expect("length_at_age", lengths, c("site", "age"), rtol = 1e-5),
    expect("comparisons", list(common = "all", chi2 = chi2, df = 6), "common", rtol = 1e-5)
  )
))
