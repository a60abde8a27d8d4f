"""Bias, RMSE and the coverage of 95% intervals, over families, estimators, sizes and margins."""
