"""A resistant estimator that weighs each row by the chance that it belongs to the copula."""
