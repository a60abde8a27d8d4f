"""Choices made by cross-validation."""
