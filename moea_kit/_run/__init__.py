"""One run: the loop, and what drives, stops, records and returns it."""
