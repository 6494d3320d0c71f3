"""Online algorithms measured against the optimum.

A *run* is one instance at one swap cost: `measurement` finds its algorithms' costs, `comparison`
sets them against the optimum, and `kept` saves them. A `grid` is many runs, and `runs` does them.
"""
