"""From a table of scores to estimates and verdicts. Nothing here knows of a study."""
