"""The summary as a table of cells, and as a report with a page for each species."""
