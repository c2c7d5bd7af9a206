source("recording.R")
suppressMessages(library(survey))
set.seed(27)

# Two lakes over nine years, in which the fish get longer and the males commoner. Some fish are not weighed.
haul <- rep(1:90, 8 + rpois(90, 5))
year <- 2001 + (haul - 1) %/% 10
lake <- ifelse(haul %% 2 == 0, "North", "South")
sex <- ifelse(runif(length(haul)) < 0.3 + 0.05 * (year - 2001), "M", "F")
age <- sample(1:7, length(haul), replace = TRUE, prob = 0.75^(1:7))
mm <- ifelse(sex == "F", 700, 600) * (1 - exp(-0.3 * (age + 0.5))) * 1.01^(year - 2001) *
  rlnorm(90, 0, 0.02)[haul] * rlnorm(16, 0, 0.03)[year - age - 1993] * rlnorm(length(haul), 0, 0.06)
grams <- ifelse(runif(length(haul)) < 0.8, round(1e-5 * mm^3 * rlnorm(length(haul), 0, 0.1)), NA)
fish <- saved(data.frame(haul, lake, year, sex, age, mm = round(mm), grams, raised = round(runif(90, 1, 4)[haul], 1)),
              "yearly_fish.csv")

## Means by year and age ----
mean_of <- function(rows, column) {
  rows <- rows[!is.na(rows[[column]]), ]
  found <- svymean(reformulate(column), svydesign(~haul, weights = ~raised, data = rows))
  c(coef(found), SE(found))
}
cell_means <- function(rows) {
  found <- c(mean_of(rows, "mm"), mean_of(rows, "grams"))
  data.frame(n = nrow(rows), length = found[[1]], length_se = found[[2]], weight = found[[3]], weight_se = found[[4]])
}
by_year_and_age <- function(rows) by_group(rows[rows$age <= 2, ], "year", function(one) by_group(one, "age", cell_means))
means <- rbind(data.frame(site = "all", by_year_and_age(fish)), data.frame(site = "North", by_year_and_age(fish[fish$lake == "North", ])))

## The trend ----
# Generalised least squares at each autocorrelation, averaged by its restricted likelihood.
mixture <- function(time, x, z) {
  X <- cbind(1, x); n <- length(z)
  each <- sapply(seq(0, 0.9, by = 0.1), function(rho) {
    C <- rho^abs(outer(time, time, "-")); Ci <- solve(C); A <- t(X) %*% Ci %*% X
    b <- solve(A, t(X) %*% Ci %*% z); r <- z - X %*% b; s <- c(t(r) %*% Ci %*% r)
    c(b[2], sqrt(s / (n - 2) * solve(A)[2, 2]), -(determinant(C)$modulus + determinant(A)$modulus + (n - 2) * log(s)) / 2)
  })
  below <- function(at) weighted.mean(pt((at - each[1, ]) / each[2, ], n - 2), exp(each[3, ] - max(each[3, ])))
  sapply(c(0.5, 0.025, 0.975), function(p) uniroot(function(at) below(at) - p, c(-1, 1), tol = 1e-13)$root)
}
trend <- function(column) {
  d <- fish[!is.na(fish[[column]]), ]
  d$stratum <- interaction(d$lake, d$sex, d$age, drop = TRUE)
  d <- d[ave(d$year, d$stratum, FUN = function(years) length(unique(years))) > 1, ]
  d$w <- ave(d$raised, d$year, d$age, FUN = function(w) w / sum(w) / (1 + 10 * sum(w^2) / sum(w)^2))
  d$x <- resid(lm(year ~ stratum, d, weights = w))
  d$z <- resid(lm(log(d[[column]]) ~ stratum, d, weights = w))
  d$h <- ave(d$w, d$stratum, d$year, FUN = sum) / ave(d$w, d$stratum, FUN = sum)
  m <- sapply(split(d, d$year), function(rows) sapply(rows[c("x", "z", "h")], weighted.mean, rows$w))
  found <- mixture(as.numeric(colnames(m)), m["x", ], m["z", ])
  n <- ncol(m); df <- n - 1 - sum(m["h", ])
  margins <- abs(found[2:3] - found[1]) * qt(0.975, df) / qt(0.975, n - 2) * sqrt((n - 2) / df)
  slopes <- sapply(unique(d$year - d$age), function(one) coef(lm(z ~ 0 + x, d[d$year - d$age != one, ], weights = w)))
  g <- length(slopes)
  margins <- pmax(margins, qt(0.975, g - 1) * sqrt((g - 1) / g * sum((slopes - mean(slopes))^2)))
  percent <- 100 * expm1(found[1] + c(0, -margins[1], margins[2]))
  data.frame(percent = percent[1], percent_low = percent[2], percent_high = percent[3])
}
trends <- data.frame(site = "all", quantity = c("length", "weight"), rbind(trend("mm"), trend("grams")))

## The age-length key ----
fish$class <- 50 * (fish$mm %/% 50)
shares <- subset(as.data.frame(prop.table(xtabs(raised ~ class + age, fish), 1), stringsAsFactors = FALSE), Freq > 0)
key <- data.frame(site = "all", length = as.numeric(shares$class), age = as.numeric(shares$age), share = shares$Freq)

## The limits of t0, the CVs and phi, for independent fish ----
curve <- function(rows) nls(mm ~ linf * (1 - exp(-k * (age - t0))), rows, list(linf = 650, k = 0.3, t0 = -0.5), precisely)
extras <- function(rows) {
  fit <- curve(rows); p <- coef(fit); rows$fitted <- fitted(fit)
  allowed <- deviance(fit) * (1 + qt(0.975, df.residual(fit))^2 / df.residual(fit))
  excess <- function(t0) deviance(nls(mm ~ linf * (1 - exp(-k * (age - t0))), rows, as.list(p[1:2]), precisely)) - allowed
  young <- sort(rows$age)[ceiling(nrow(rows) / 10)]; old <- sort(rows$age, decreasing = TRUE)[ceiling(nrow(rows) / 10)]
  cv <- function(some) { line <- lm(mm ~ 0 + fitted, some); sigma(line) / sqrt(mean(fitted(line)^2)) }
  data.frame(t0_low = uniroot(excess, p[["t0"]] - c(1, 0), tol = 1e-10)$root, t0_high = uniroot(excess, p[["t0"]] + c(0, 0.6), tol = 1e-10)$root,
             young_age = young, old_age = old, cv_young = cv(rows[rows$age <= young, ]), cv_old = cv(rows[rows$age >= old, ]),
             phi_cm_years = log10(p[["k"]]) + 2 * log10(p[["linf"]] / 10))
}
of_sexes <- setNames(by_group(fish, "sex", extras), c("site", names(extras(fish))))

fish$cohort <- as.character(fish$year - fish$age)
cohorts <- by_group(subset(fish, cohort %in% 2000:2002), "cohort", function(rows) data.frame(n = nrow(rows), t(coef(curve(rows)))))
names(cohorts)[1] <- "site"

columns <- list(age = "age", length = "mm", replicas = 99)
record("growth_years", list(
  case(
    "size at age by year, and the key", "yearly_fish.csv",
    c(columns, site = "lake", year = "year", haul = "haul", weight = "grams", sampling_weight = "raised", length_class = 50),
    expect("size_at_age", means, c("site", "year", "age")),
    expect("size_trend", trends, c("site", "quantity"), rtol = 1e-5),
    expect("age_length_key", key, c("site", "length", "age"))
  ),
  case(
    "limits of t0, CVs and phi", "yearly_fish.csv", c(columns, site = "sex", length_unit = "mm", age_unit = "years"),
    expect("fits", of_sexes, "site", rtol = 1e-4)
  ),
  case("cohorts", "yearly_fish.csv", c(columns, site = "cohort", year = "year"), expect("fits", cohorts, "site", rtol = 1e-4))
))
