"""lacepath: check, refute and prove claims about lattice paths.

The names in `__all__` are the public API, and docs/api.md describes them. Each is imported when it
is first used, so that importing one part of lacepath never loads a solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from solver.api.certificates import recheck, write_certificates
    from solver.api.claims import prove_claims, verify
    from solver.api.counting import count_paths, export
    from solver.api.deriving import derive
    from solver.api.displayed import Audit, Counts, Derivation
    from solver.api.family import Family
    from solver.api.finding import find
    from solver.api.functions import check_map
    from solver.api.maps import apply_map
    from solver.api.reports import write_report
    from solver.api.terms import terms
    from solver.api.walks import Path, paths
    from solver.model.errors import EngineError, InputError, LacepathError, OutOfReachError
    from solver.model.verdict import Counterexample, Problem, Recheck, Result

__all__ = [
    "Audit", "Counterexample", "Counts", "Derivation", "EngineError", "Family", "InputError",
    "LacepathError", "OutOfReachError", "Path", "Problem", "Recheck", "Result", "apply_map",
    "check_map", "count_paths", "derive", "export", "find", "paths", "prove_claims", "recheck",
    "terms", "verify", "write_certificates", "write_report",
]  # fmt: skip

_HOMES = {
    "api.certificates": "recheck write_certificates",
    "api.claims": "prove_claims verify",
    "api.counting": "count_paths export",
    "api.terms": "terms",
    "api.deriving": "derive",
    "api.displayed": "Audit Counts Derivation",
    "api.family": "Family",
    "api.reports": "write_report",
    "api.walks": "Path paths",
    "api.maps": "apply_map",
    "api.finding": "find",
    "api.functions": "check_map",
    "model.errors": "EngineError InputError LacepathError OutOfReachError",
    "model.verdict": "Counterexample Problem Recheck Result",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"solver.{module}"), name)
    raise AttributeError(f"module 'solver' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
