"""From a user's choices to the summary's plan, and from the plan to one species' findings."""
