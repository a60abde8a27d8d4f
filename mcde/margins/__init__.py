"""The distribution of one column, and its estimation."""
