"""Accuracy, coverage and speed of `reweight` on clean and contaminated samples."""
