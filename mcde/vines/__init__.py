"""The choice and the estimation of a vine, and its results."""
