"""Getting the values of points: calls, what they may return, workers, and the log."""
