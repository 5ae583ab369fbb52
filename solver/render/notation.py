"""How each piece of a formula is spelled: as plain text, LaTeX and MathML."""

import re
from html import escape

from solver.render import text

Fence = tuple[str, str]
PARENTHESES: Fence = ("(", ")")
_ROUNDINGS = {"floor": ("⌊", "⌋"), "ceiling": ("⌈", "⌉"), "abs": ("|", "|")}


def _subscripted(name: str) -> tuple[str, str]:
    match = re.fullmatch(r"([A-Za-z])(\d{1,2})", name)
    return (match[1], match[2]) if match else (name, "")


class Plain:
    """Spelled so that it can be read back."""

    infinity = "infinity"

    stacks = False
    """Whether fractions and exponents need no brackets of their own."""

    def number(self, digits: str) -> str:
        return digits

    def name(self, name: str) -> str:
        return text.printable(name)

    def sign(self, symbol: str) -> str:
        return {",": ", ", "*": "*", "!": "!", "'": "'", "negative": "-"}.get(symbol, f" {symbol} ")

    def beside(self) -> str:
        """Between factors that need no sign."""
        return "*"

    def group(self, inside: str, tall: bool = False) -> str:
        return f"({inside})"

    def listed(self, inside: str) -> str:
        return f"[{inside}]"

    def function(self, name: str, operands: list[str]) -> str:
        return self.name(name) + self.group(self.sign(",").join(operands))

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent}"

    def big(self, op: str, index: str, low: str, high: str) -> str:
        return f"{op.title()}_{{{index}={low}..{high}}} "


class Latex(Plain):
    infinity = r"\infty "

    stacks = True

    def name(self, name: str) -> str:
        if name in ("Pi", "Gamma"):
            return r"\pi " if name == "Pi" else r"\Gamma "
        letter, index = _subscripted(name)
        shown = letter if re.fullmatch("[A-Za-z]", letter) else rf"\textrm{{{text.latex(letter)}}}"
        return f"{shown}_{{{index}}}" if index else shown

    def sign(self, symbol: str) -> str:
        return {"*": r" \cdot ", ">=": r" \ge ", "<=": r" \le ", "~": r" \sim "}.get(
            symbol
        ) or super().sign(symbol)

    def beside(self) -> str:
        return " "

    def group(self, inside: str, tall: bool = False) -> str:
        return rf"\left({inside}\right)" if tall else f"({inside})"

    def function(self, name: str, operands: list[str]) -> str:
        if name in ("sqrt", "binomial"):
            return {"sqrt": r"\sqrt", "binomial": r"\binom"}[name] + "".join(
                f"{{{o}}}" for o in operands
            )
        if name in _ROUNDINGS:
            fence = {"floor": "floor", "ceiling": "ceil", "abs": "vert"}[name]
            return rf"\left\l{fence} {operands[0]} \right\r{fence} "
        return super().function(name, operands)

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def big(self, op: str, index: str, low: str, high: str) -> str:
        return rf"\{op[:4]}_{{{index}={low}}}^{{{high}}} "


class MathML(Plain):
    infinity = "<mi>∞</mi>"

    stacks = True

    def number(self, digits: str) -> str:
        return f"<mn>{escape(digits)}</mn>"

    def name(self, name: str) -> str:
        letter, index = _subscripted({"Pi": "π", "Gamma": "Γ"}.get(name, name))
        shown = f"<mi>{escape(text.printable(letter))}</mi>"
        return f"<msub>{shown}<mn>{index}</mn></msub>" if index else shown

    def sign(self, symbol: str) -> str:
        if symbol == "negative":
            return '<mo form="prefix">−</mo>'
        shown = {"-": "−", "*": "⋅", ">=": "≥", "<=": "≤", "'": "′", "~": "∼"}.get(symbol, symbol)
        return f'<mo form="infix">{shown}</mo>' if symbol in "+-=" else f"<mo>{shown}</mo>"

    def beside(self) -> str:
        return ""

    def group(self, inside: str, tall: bool = False, fence: Fence = PARENTHESES) -> str:
        left, right = (f'<mo stretchy="{str(tall).lower()}">{side}</mo>' for side in fence)
        return f"<mrow>{left}{inside}{right}</mrow>"

    def listed(self, inside: str) -> str:
        return self.group(inside, False, ("[", "]"))

    def function(self, name: str, operands: list[str]) -> str:
        if name == "sqrt":
            return f"<msqrt>{operands[0]}</msqrt>"
        if name == "binomial":
            return self.group(self.fraction(*operands).replace(">", ' linethickness="0">', 1), True)
        if name in _ROUNDINGS:
            return self.group(operands[0], True, _ROUNDINGS[name])
        return super().function(name, operands)

    def fraction(self, top: str, bottom: str) -> str:
        return f"<mfrac><mrow>{top}</mrow><mrow>{bottom}</mrow></mfrac>"

    def power(self, base: str, exponent: str) -> str:
        return f"<msup><mrow>{base}</mrow><mrow>{exponent}</mrow></msup>"

    def big(self, op: str, index: str, low: str, high: str) -> str:
        symbol = "∑" if op == "sum" else "∏"
        limits = f"<mrow>{index}<mo>=</mo>{low}</mrow><mrow>{high}</mrow>"
        return f"<munderover><mo>{symbol}</mo>{limits}</munderover>"
