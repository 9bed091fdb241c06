"""What people watch: progress bars, and summaries for a notebook."""
