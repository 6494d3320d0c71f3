"""Online algorithms, and what they cost."""
