"""The theory of robustness: estimating functions, power-boundedness and influence."""
