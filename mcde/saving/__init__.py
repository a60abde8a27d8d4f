"""The saved format: versioned JSON that runs no code when it is read."""
