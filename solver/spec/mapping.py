"""Tables given in Python, as if a TOML file had held them."""

from collections.abc import Mapping
from operator import index
from typing import Any, SupportsIndex

from solver.model import limits
from solver.model.errors import InputError
from solver.spec.section import NO_TEXT, Section


def from_mapping(tables: Mapping[str, Any], origin: str) -> Section:
    """A copy, in which tuples are lists and a key whose value is None is left out."""

    def plain(value: object, path: tuple[str, ...], depth: int) -> Any:
        def error(problem: str) -> InputError:
            return Section({}, origin, NO_TEXT, path[:4]).error("", problem)

        if depth > limits.NESTING:
            raise error("this is nested too deep, or holds itself")
        if isinstance(value, str | bool | float):
            return value
        if isinstance(value, SupportsIndex) and not hasattr(value, "__len__"):
            return index(value)
        if isinstance(value, list | tuple):
            return [plain(item, path, depth + 1) for item in value]
        if not isinstance(value, Mapping):
            raise error(f"expected text, a number, a list or a dict, not {type(value).__name__}")
        for key in value:
            if not isinstance(key, str):
                raise error(f"a key must be text, not {type(key).__name__}")
        given = {key: item for key, item in value.items() if item is not None}
        return {key: plain(item, (*path, key), depth + 1) for key, item in given.items()}

    return Section(plain(tables, (), 0), origin, NO_TEXT)
