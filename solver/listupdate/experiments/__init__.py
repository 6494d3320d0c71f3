"""Online algorithms measured against the optimum.

A *run* is one instance at one swap cost. `run` does one, with the algorithms' costs from
`measurement`, and its result is a `comparison`. `runner` does many, `kept` saves them, and their
result is a `grid`. `tables` lays results out.
"""
