"""Matplotlib figures of fits. Matplotlib is imported on first use."""
