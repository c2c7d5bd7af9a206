"""The page that summarises every species of a data set."""
