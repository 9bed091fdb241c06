"""What a run returns, and how that is stored and drawn."""
