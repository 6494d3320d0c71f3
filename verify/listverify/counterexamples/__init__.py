"""The laboratory: on what Theorem 2 fails, why, how often, how badly, and what is still true."""
