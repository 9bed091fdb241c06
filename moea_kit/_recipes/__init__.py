"""Reading recipes, and finding and building what they name."""
