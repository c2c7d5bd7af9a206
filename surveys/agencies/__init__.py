"""Agencies' layouts: a small TOML file for each, and the code that reads tables by one."""
