"""Normal and Student-t probabilities."""
