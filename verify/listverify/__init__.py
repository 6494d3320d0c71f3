"""Independent checks of listupdate, exact competitive ratios, and a laboratory for counterexamples.

The names in `__all__` are the public interface. Each loads its libraries when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "Breakdown": "counterexamples.construction",
    "Census": "counterexamples.census",
    "Certification": "certification",
    "Check": "certification",
    "Construction": "counterexamples.construction",
    "Explanation": "counterexamples.explain",
    "FalseClaim": "checker",
    "Family": "counterexamples.family",
    "Find": "counterexamples.hunt",
    "Finding": "suite.runner",
    "Proof": "counterexamples.prove",
    "Ratio": "competitive.result",
    "RatioFind": "competitive.hunt",
    "RatioVerdict": "competitive.checker",
    "RuleFind": "counterexamples.hunt",
    "Stretch": "counterexamples.stretches",
    "Swap": "counterexamples.construction",
    "Unreadable": "checker",
    "Verdict": "checker",
    "best_ratio": "competitive.best",
    "census": "counterexamples.census",
    "certify": "certification",
    "check": "checker",
    "check_ratio": "competitive.certificates",
    "competitive_ratio": "competitive.algorithm",
    "explain": "counterexamples.explain",
    "family": "counterexamples.family",
    "hunt": "counterexamples.hunt",
    "hunt_conjecture": "counterexamples.hunt",
    "hunt_ratio": "competitive.hunt",
    "prove": "counterexamples.prove",
    "reference_cost": "reference",
    "run_suite": "suite.runner",
}

__all__ = [
    "Breakdown",
    "Census",
    "Certification",
    "Check",
    "Construction",
    "Explanation",
    "FalseClaim",
    "Family",
    "Find",
    "Finding",
    "Proof",
    "Ratio",
    "RatioFind",
    "RatioVerdict",
    "RuleFind",
    "Stretch",
    "Swap",
    "Unreadable",
    "Verdict",
    "__version__",
    "best_ratio",
    "census",
    "certify",
    "check",
    "check_ratio",
    "competitive_ratio",
    "explain",
    "family",
    "hunt",
    "hunt_conjecture",
    "hunt_ratio",
    "prove",
    "reference_cost",
    "run_suite",
]

if TYPE_CHECKING:
    from listupdate import __version__
    from listverify.certification import Certification, Check, certify
    from listverify.checker import FalseClaim, Unreadable, Verdict, check
    from listverify.competitive.algorithm import competitive_ratio
    from listverify.competitive.best import best_ratio
    from listverify.competitive.certificates import check_ratio
    from listverify.competitive.checker import RatioVerdict
    from listverify.competitive.hunt import RatioFind, hunt_ratio
    from listverify.competitive.result import Ratio
    from listverify.counterexamples.census import Census, census
    from listverify.counterexamples.construction import Breakdown, Construction, Swap
    from listverify.counterexamples.explain import Explanation, explain
    from listverify.counterexamples.family import Family, family
    from listverify.counterexamples.hunt import Find, RuleFind, hunt, hunt_conjecture
    from listverify.counterexamples.prove import Proof, prove
    from listverify.counterexamples.stretches import Stretch
    from listverify.reference import reference_cost
    from listverify.suite.runner import Finding, run_suite
else:

    def __getattr__(name):
        if name == "__version__":
            return import_module("listupdate").__version__
        if name not in _HOMES:
            raise AttributeError(f"module 'listverify' has no attribute {name!r}")
        return getattr(import_module(f"listverify.{_HOMES[name]}"), name)

    def __dir__():
        return [*globals(), *__all__]
