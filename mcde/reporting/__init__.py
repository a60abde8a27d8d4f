"""What is said of a fit: summaries, contrasts and implied dependence."""
