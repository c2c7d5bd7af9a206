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
# The shapes that sf, lubridate, hms and haven give their columns.
system <- function(wkt) structure(list(input = "EPSG", wkt = wkt), class = "crs")
shapes <- function(kind, wkt, ...) structure(list(...), class = c(paste0("sfc_", kind), "sfc"), crs = system(wkt))
packages <- data.frame(haul = 1:2)
packages$geometry <- shapes("POINT", "GEOGCRS[]", c(-63.5, 44), c(NA, NA) + 0)
packages$track <- shapes("LINESTRING", "PROJCRS[]", matrix(c(10, 11, 12, 50, 51, 52), 3), matrix(0, 0, 2))
packages$time <- structure(c(5, 0), day = c(0, 0), hour = c(2, 24), minute = c(30, 0), class = "Period")
packages$soak <- structure(c(5400, 172800), class = c("hms", "difftime"), units = "secs")
packages$length <- structure(c(99, 31.5), na_values = c(98, 99), class = "haven_labelled_spss")
packages$age <- structure(c(4, 950), na_range = c(900, Inf), class = "haven_labelled_spss")
saveRDS(packages, "packages.rds")

pdf(NULL)
dev.control("enable")
plot(fish)
figure <- recordPlot()
bytes <- structure(as.raw(1:5), about = "x")
places <- list(.BaseNamespaceEnv, as.environment("package:stats"), asNamespace("stats"))
fit <- lm(length ~ age, fish)
suppressWarnings(save(bytes, figure, places, fit, fish, file = "with-plot.RData"))

saveRDS(list(1:3, "text"), "no-table.rds")
saveRDS(structure(list(n = 1:2e9), class = "data.frame", row.names = c(NA, -2000000000L)), "long.rds")
