"""Spells trees as canonical text."""

from math import lcm

from solver.model.band import Band, Line
from solver.model.expression import Definition, Equation, Expr, Written

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_BINDING = {"add": _SUM, "negate": _SUM, "multiply": _PRODUCT, "power": _POWER}


def formula_text(written: Written, series: bool) -> str:
    lines = [_definition(definition) for definition in written.definitions]
    for equation in written.equations:
        stated = range_text(equation, series)
        lines.append(f"{spell(equation.left)} = {spell(equation.right)} {stated}")
    return "; ".join(lines)


def range_text(equation: Equation, series: bool) -> str:
    start, stop, stride = equation.start, equation.stop, equation.stride
    if series:
        return "as series" if stop is None else f"below x^{stop + 1}"
    span = f"n >= {start}" if stop is None else f"n = {start}" + f"..{stop}" * (stop > start)
    rows = span + f" step {stride}" * (stride > 1 and start != stop)
    return "for " + " and ".join([rows, *map(_band_text, equation.bands)])


def _band_text(band: Band) -> str:
    low, high = (end and _line_text(end) for end in (band.low, band.high))
    if low and high:
        return f"{band.name} = {low}" + f"..{high}" * (low != high)
    return (
        f"{band.name} >= {low}" if low else f"{band.name} <= {high}" if high else f"all {band.name}"
    )


def _line_text(line: Line) -> str:
    scale = lcm(line.slope.denominator, line.constant.denominator)
    slope, constant = int(line.slope * scale), int(line.constant * scale)
    text = {0: "", 1: "n", -1: "-n"}.get(slope, f"{slope}*n")
    text = (
        f"{text} {'+-'[constant < 0]} {abs(constant)}"
        if slope and constant
        else text or str(constant)
    )
    return text if scale == 1 else f"({text})/{scale}" if slope and constant else f"{text}/{scale}"


def law_range_text(law: Equation) -> str:
    return "for large n" + f" = {law.start} mod {law.stride}" * (law.stride > 1)


def cell_range_text(n: int | None, m: int | None) -> str:
    return f"for n {'>= 1' if n is None else f'= {n}'} and {'all m' if m is None else f'm = {m}'}"


def _definition(helper: Definition) -> str:
    heads = ", ".join(f"{name}({', '.join(helper.parameters)})" for name in helper.names)
    if helper.kind == "solve":
        left, right = helper.body.args[0], helper.body.args[1].args[0]
        at_zero = "" if helper.at_zero is None else f", {spell(helper.at_zero)}"
        return f"let {heads} = solve({helper.unknown}, {spell(left)} = {spell(right)}{at_zero})"
    body = spell(helper.body)
    if helper.kind == "root":
        return f"let {heads} = small_roots({helper.unknown}, {body})"
    return f"let {heads} = {body if helper.kind == 'explicit' else f'reversion({body})'}"


def spell(expr: Expr, least: int = _SUM) -> str:
    """In brackets, unless it binds at least this tightly."""
    expr = _sign_first(expr)
    text = _bare(expr)
    return text if _BINDING.get(expr.op, _ATOM) >= least else f"({text})"


def _sign_first(expr: Expr) -> Expr:
    """(-a)*b is spelled -a*b."""
    if expr.op == "multiply" and expr.args[0].op == "negate":
        return Expr("negate", (Expr("multiply", (expr.args[0].args[0], *expr.args[1:])),))
    return expr


def _bare(expr: Expr) -> str:
    operands = expr.args
    match expr.op:
        case "number" | "variable":
            return expr.label
        case "negate":
            return f"-{spell(operands[0], _PRODUCT)}"
        case "add":
            first, *others = map(_sign_first, operands)
            text = spell(first, _SUM if first.op == "negate" else _PRODUCT)
            for term in others:
                sign, size = ("-", term.args[0]) if term.op == "negate" else ("+", term)
                text += f" {sign} {spell(size, _PRODUCT)}"
            return text
        case "multiply":
            text = spell(operands[0], _POWER)
            for factor in operands[1:]:
                sign, size = ("/", factor.args[0]) if factor.op == "invert" else ("*", factor)
                text += sign + spell(size, _POWER)
            return text
        case "power":
            return f"{spell(operands[0], _ATOM)}^{spell(operands[1], _ATOM)}"
        case "sum" | "product":
            low, high, body = map(spell, operands)
            return f"{expr.op}({expr.label} = {low}..{high}, {body})"
        case "hypergeom":
            spelled, cut = list(map(spell, operands)), int(expr.label)
            upper, lower = ", ".join(spelled[:cut]), ", ".join(spelled[cut:-1])
            return f"hypergeom([{upper}], [{lower}], {spelled[-1]})"
        case "endless_sum":
            return f"sum({expr.label} >= {spell(operands[0])}, {spell(operands[1])})"
        case "special" if not operands:
            return expr.label
        case "decimal":
            return f"{expr.label}..."
        case "real_root":
            return f"real_root({expr.label} = {spell(operands[0])}, {spell(operands[1])})"
        case "coefficient":
            return f"coefficient({expr.label}^{spell(operands[0], _ATOM)}, {spell(operands[1])})"
    head, arguments = _head(expr), [spell(operand) for operand in operands]
    if expr.op == "gf":
        del arguments[1]
    if expr.label.startswith('"'):
        arguments.insert(0, expr.label)
    elif "|" in expr.label:
        arguments.insert(0, expr.label.partition("|")[2])
    return f"{head}({', '.join(arguments)})"


def _head(expr: Expr) -> str:
    if expr.label.startswith('"'):
        return "gf" if expr.op == "gf" else "terms"
    if expr.op == "gf":
        return ("column" if "|" in expr.label else expr.label) + "'" * int(expr.args[1].label)
    return {"cell": "T", "term": "a"}.get(expr.op) or expr.label or expr.op
