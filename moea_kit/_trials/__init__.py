"""The table of trials, its journal, and every way into it."""
