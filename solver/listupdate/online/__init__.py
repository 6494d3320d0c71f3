"""Online algorithms, and what they cost.

To add one, write a subclass of `base.OnlineAlgorithm` in `deterministic` or `randomised`, and give
it a line in `catalog.BUILT_IN`. Every command and function then knows it by that name.
"""
