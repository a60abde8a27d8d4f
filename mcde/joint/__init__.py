"""A copula with margins: draws and answers on the scale of the data."""
