"""The steps of the analysis: each one's options, its record, and the function that computes it."""
