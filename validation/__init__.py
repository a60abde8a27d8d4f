"""The evidence for mcde. Each study runs as ``python -m validation.<name>``."""
