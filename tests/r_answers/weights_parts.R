source("recording.R")
source("weights_serial.R")
set.seed(12)

# Eight years of eight hauls of six animals, which become shorter and thinner after the fourth.
haul <- rep(1:64, each = 6)
year <- 2001 + (haul - 1) %/% 8
cm <- round(rlnorm(384, 3.4, 0.12) * rlnorm(8, 0, 0.03)[year - 2000] * ifelse(year > 2004, 0.92, 1), 1)
grams <- round(0.008 * cm^3.1 * rlnorm(384, 0, 0.08) * rlnorm(8, 0, 0.02)[year - 2000] * ifelse(year > 2004, 0.93, 1), 1)
fish <- saved(data.frame(haul, year, length_cm = cm, weight_g = grams), "weighed_animals.csv")

b <- coef(lm(log(weight_g) ~ log(length_cm) + I(year > 2004), fish))[[2]]
hauls <- aggregate(cbind(weight_g, predicted = length_cm^b, count = 1) ~ haul + year, fish, sum)
step <- function(logs) {
  years <- aggregate(list(z = logs), hauls["year"], mean)
  unlist(serial(z ~ after, transform(years, after = year > 2004))[-1])
}
whole <- step(log(hauls$weight_g / hauls$count))
condition <- step(log(hauls$weight_g / hauls$predicted))
length <- step(log(hauls$predicted / hauls$count))
parts <- rbind(whole, length * whole[[1]] / condition[[1]] / length[[1]], condition)

record("weights_parts", list(
  case(
    "smaller, or thinner", "weighed_animals.csv",
    list(period = "year", before = "2001..2004", after = "2005..2008", sets = 99),
    expect(
      "parts",
      data.frame(part = c("weight", "length", "condition"), ratio = parts[, 1], low = parts[, 2], high = parts[, 3]),
      "part",
      rtol = 1e-4
    )
  )
))
