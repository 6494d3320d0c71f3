"""The problem and its answers: instances, move rules, schedules, results and certificates."""
