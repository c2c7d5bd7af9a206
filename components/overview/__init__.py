"""The pictures of a survey: its map, and the charts beside it."""
