"""Vines beside pyvinecopulib: their loss, coverage and speed."""
