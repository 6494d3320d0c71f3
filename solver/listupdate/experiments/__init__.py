"""Online algorithms measured against the optimum."""
