"""Copula families. They know nothing of estimation or of labelled data."""
