"""The two ways to drive a search: `minimize`, and ask and tell."""
