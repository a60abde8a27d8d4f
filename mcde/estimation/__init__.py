"""Models, their criteria, the solver and the covariance."""
