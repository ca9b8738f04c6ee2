"""Scenario files and tables in; CSV and figures out."""
