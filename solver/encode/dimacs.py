"""A path formula in DIMACS, with its step variables named and its clauses grouped by rule."""

from collections.abc import Iterator

from solver.encode.grid import Grid


def dimacs(grid: Grid) -> Iterator[str]:
    cnf = grid.cnf
    steps = {
        variable: f"x={column.x} slot={slot} {step.label}"
        for column in grid.columns
        for slot, move in enumerate(column.moves)
        for step, variable in move.step.items()
        if step is not None
    }
    yield f"p cnf {cnf.variables} {len(cnf.clauses)}"
    yield "c t pmc"
    # With no step to choose, project on the constant: an empty list would mean every variable.
    yield f"c p show {' '.join(map(str, steps or [1]))} 0"
    yield f"c family {grid.family.name!a}, width {grid.width}: one model for each path"
    yield from (f"c step {variable} {name}" for variable, name in steps.items())
    for name, clauses in cnf.named.items():
        yield f"c constraint {name}"
        yield from (f"{' '.join(map(str, clause))} 0" for clause in clauses)
