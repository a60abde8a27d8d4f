"""Families of two columns, one a file."""
