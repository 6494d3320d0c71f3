"""Long runs of numbered trials: on one core, on many, or on a cluster, and resumable."""
