"""Studies: planning, running, storing and scoring many runs."""
