"""The Gaussian and t families."""
