"""Held-out log-density on real tables, beside pyvinecopulib and VineCopula."""
