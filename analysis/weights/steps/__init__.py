"""Each step of the analysis: a function that computes its record, and one that reports it."""
