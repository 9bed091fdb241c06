"""Searching for the best recipe."""
