# Writes the files beside it, which test_r_tables.py reads. Run it from this folder.
moment <- as.POSIXct("2024-07-01 12:30:00", tz = "Europe/Oslo")
kinds <- data.frame(
  down = 3:1,
  id = c(201403017019, NA, 100000),
  x = c(0.1 + 0.2, NaN, -1.5),
  site = factor(c("Måsøy", NA, "NA"), levels = c("unused", "NA", "Måsøy")),
  latin1 = iconv(c("Måsøy", "", NA), "UTF-8", "latin1"),
  deferred = as.character(c(7L, NA, 9L)),
  valid = c(TRUE, NA, FALSE),
  day = as.Date(c("2024-02-29", NA, "1965-01-02")),
  oslo = moment + c(0, NA, 86400 * 180),
  zoneless = .POSIXct(as.numeric(moment) + c(0, NA, 0.9999), ""),
  towed = as.difftime(c(30, NA, 22.5), units = "mins"),
  shot = structure(c(9300, NA, 0), class = c("hms", "difftime"), units = "secs")
)
kinds$clock <- as.POSIXlt(moment + c(0, NA, 60))
kinds$nested <- list(1, 2:3, "a")
saveRDS(kinds, "kinds.rds")
saveRDS(kinds, "kinds-version-2.rds", version = 2, compress = "bzip2")
saveRDS(kinds, "kinds-ascii.rds", ascii = TRUE, compress = FALSE)
save(kinds, file = "kinds.rda", compress = "xz")

fish <- data.frame(age = 1:3, length = c(10, 18, 24), row.names = c("a", "b", "c"))
survey <- list(year = 2024, tables = list(fish = fish, none = fish[0, ], data.frame(n = 1:2, m = 3:4)))
model <- function(x) stop("never run")
save(survey, model, file = "workspace.RData")
saveRDS(list(1:3, "text"), "no-table.rds")
saveRDS(structure(list(n = 1:2e9), class = "data.frame", row.names = c(NA, -2000000000L)), "long.rds")
