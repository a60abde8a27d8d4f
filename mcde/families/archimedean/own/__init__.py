"""A user's own Archimedean family, from its generator alone."""
