"""The whole survey at once: a row for each species, from the quick steps of the three analyses."""
