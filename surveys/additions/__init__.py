"""Further rows for a survey's tables, such as next year's."""
