"""The results of a fit and their summaries."""
