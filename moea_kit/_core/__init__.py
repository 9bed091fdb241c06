"""What every layer shares: protocols, values, the space, errors, settings and kernels."""
