"""A reproduction of the tables and figures of Eguchi and Kato (2025)."""
