# Shared by the scripts here, each of which simulates files into data/ and records R's answers for them.
# Run one from this folder, as in `Rscript weights.R`. They need jsonlite, MASS, nlme and survey.

# Write a simulated file and read it back, so that R sees the same digits as Catchlight.
saved <- function(rows, name) {
  path <- file.path("data", name)
  write.csv(rows, path, row.names = FALSE, quote = FALSE, na = "")
  read.csv(path)
}

# What a public table must hold. Rows are matched on the columns `by`; without any, the table has one row.
expect <- function(table, rows, by = character(), rtol = 1e-6, atol = 0) {
  list(table = table, by = I(by), rtol = rtol, atol = atol, columns = lapply(as.data.frame(rows), I))
}

# One run of Catchlight, by the options of its Python function, and any number of expectations.
case <- function(name, file, options, ...) list(name = name, file = file, options = options, expect = list(...))

record <- function(analysis, cases) {
  writeLines(jsonlite::toJSON(cases, auto_unbox = TRUE, digits = I(9), pretty = TRUE), paste0(analysis, ".json"))
}

# The rows that `answer` gives for each value of a column, stacked, with that column first.
by_group <- function(rows, column, answer) {
  labelled <- function(group) data.frame(group[1, column, drop = FALSE], answer(group), row.names = NULL)
  do.call(rbind, lapply(split(rows, rows[[column]]), labelled))
}

precisely <- nls.control(maxiter = 500, tol = 1e-7, nDcentral = TRUE)
