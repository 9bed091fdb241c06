"""The search: the loop, its candidates and its start, the archive, and when to stop."""
