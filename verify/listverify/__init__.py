"""Independent checks of listupdate, and a laboratory for counterexamples.

The names in `__all__` are the public interface. Each loads its libraries when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "FalseClaim": "checker",
    "Unreadable": "checker",
    "Verdict": "checker",
    "census": "lab.census",
    "certify": "certification",
    "check": "checker",
    "explain": "lab.explain",
    "hunt": "lab.hunt",
    "hunt_conjecture": "lab.hunt",
    "hunt_ratio": "lab.ratios",
    "prove": "lab.prove",
    "reference_cost": "reference",
    "run_suite": "suite.runner",
}

__all__ = [
    "FalseClaim",
    "Unreadable",
    "Verdict",
    "census",
    "certify",
    "check",
    "explain",
    "hunt",
    "hunt_conjecture",
    "hunt_ratio",
    "prove",
    "reference_cost",
    "run_suite",
]

if TYPE_CHECKING:
    from listverify.certification import certify
    from listverify.checker import FalseClaim, Unreadable, Verdict, check
    from listverify.lab.census import census
    from listverify.lab.explain import explain
    from listverify.lab.hunt import hunt, hunt_conjecture
    from listverify.lab.prove import prove
    from listverify.lab.ratios import hunt_ratio
    from listverify.reference import reference_cost
    from listverify.suite.runner import run_suite
else:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'listverify' has no attribute {name!r}")
        return getattr(import_module(f"listverify.{_HOMES[name]}"), name)

    def __dir__():
        return [*globals(), *__all__]
