"""Archimedean families of one parameter, in any dimension."""
