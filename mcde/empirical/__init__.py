"""Ranks, dominance counts and sums, and the empirical copula."""
