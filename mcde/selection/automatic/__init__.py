"""`mcde.fit`: the rules that choose the rows, the model and the covariance."""
