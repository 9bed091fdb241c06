"""Quality indicators."""
