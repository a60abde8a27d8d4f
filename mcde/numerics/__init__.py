"""Compilation, threads, elementary functions and rules of integration."""
