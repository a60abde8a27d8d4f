"""mcde beside R's package ``copula``, live or from recorded answers."""
