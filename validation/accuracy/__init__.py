"""The worst errors of CDFs and densities, against references that share no code with them."""
