"""Growth with a prior: what is already known of the final length and the length at birth."""
