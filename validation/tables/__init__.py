"""How often `check_data` warns of clean tables, and how often it finds a mistake."""
