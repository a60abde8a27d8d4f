"""Divergences, as losses of model values C against empirical values c."""
