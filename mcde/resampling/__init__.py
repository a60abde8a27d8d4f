"""Inference by fitting the model again to resampled or simulated rows."""
