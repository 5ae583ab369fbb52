"""A bijection and its claim, as text for a claim file."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from solver.discovery.problem import Candidate
from solver.spec.map_claims import map_table
from solver.spec.standalone import Standalone


def toml_of(name: str, stated: Mapping[str, Any], candidate: Candidate) -> str:
    """`stated` has the sides and the statistics that were asked for, in the user's own names."""
    maps, inverse, carries = candidate
    tables = {f"maps.{_key(m.name)}": map_table(m, Standalone({})) for m in (*maps, *inverse)}
    claim = {"map": maps[0].name, **({"inverse": inverse[0].name} if inverse else {}), **stated}
    claim |= {"carries": stated.get("carries", {}) | dict(carries)} if carries else {}
    tables[f"claims.{_key(name)}"] = claim
    return "".join(f"\n[{head}]\n" + "".join(_lines(table)) for head, table in tables.items())


def _lines(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        if key in ("rules", "cases") and value:
            yield f"{key} = [\n" + "".join(f"  {_value(item)},\n" for item in value) + "]\n"
        else:
            yield f"{key} = {_value(value)}\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return (
            "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
        )
    # JSON's texts, numbers and lists are TOML's too, if these characters are escaped.
    text = json.dumps(value, ensure_ascii=False)
    return re.sub("[\x7f-\x9f]", lambda match: f"\\u{ord(match[0]):04x}", text)
