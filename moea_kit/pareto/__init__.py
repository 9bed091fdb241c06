"""Pareto helpers that components share."""
