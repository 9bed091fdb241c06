"""The driver of a search, as ask and tell; and `minimize`, which is a loop over those."""
