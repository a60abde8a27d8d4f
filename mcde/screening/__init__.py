"""Mistakes in a table that its ranks would hide. The screen changes no estimate."""
