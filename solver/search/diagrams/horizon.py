"""How large a path must be before every rule in a map claim has had its say."""

from solver.model.family import Family
from solver.model.map_claim import MapClaim
from solver.model.maps import Map, names_in
from solver.model.pattern import Pattern, leaves
from solver.model.position import Condition, simple_parts


def telling_width(claim: MapClaim) -> int:
    """Roughly the steps that it takes to meet the furthest test or longest pattern, and return."""
    applier = claim.forward
    widths = [claim.source.length.at(claim.start), claim.target.length.at(claim.start)]
    widths += map(_of_family, applier.reading.families)
    widths += map(_of_map, applier.maps.values())
    for carry in claim.carries:
        for statistic in (carry.statistic, *(term for _, term in carry.terms)):
            widths += map(_of_pattern, statistic.patterns)
    return max(widths)


def telling_n(claim: MapClaim) -> int:
    return 2 + telling_width(claim) // min(claim.source.length.slope, claim.target.length.slope)


def _of_condition(where: Condition) -> int:
    heights = [2 * abs(place.start) + abs(place.stride) for place in simple_parts([where.height])]
    counts = [
        abs(place.start) + abs(place.stride) for place in simple_parts([where.x, where.step_number])
    ]
    return max([0, *heights, *counts])


def _of_pattern(pattern: Pattern) -> int:
    return 2 * len(list(leaves(pattern.whole))) + max([0, *map(_of_condition, pattern.conditions)])


def _of_family(family: Family) -> int:
    height = max(family.zone.high, -family.zone.low) // max(family.reach, 1)
    widths = [2 * height, family.column_clock.settled, family.step_clock.settled]
    widths += map(_of_pattern, (*family.forbid, *family.require))
    widths += (2 * rule.clock.settled for rule in family.having)
    return max(widths)


def _of_map(one: Map) -> int:
    widths = [2 * len(rule.pattern) + _of_condition(rule.where) for rule in one.rules]
    widths += (2 * max(len(left), len(list(names_in(right)))) for left, right in one.cases)
    return max([0, *widths])
