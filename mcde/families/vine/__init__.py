"""Regular vines of pair copulas."""
