"""Turns the operators of a syntax tree into the model's expressions."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from lark import Tree

from solver.model.errors import OutOfReachError
from solver.model.expression import Expr, number
from solver.paste import doubts
from solver.paste.grammar import Syntax, first_token, subtrees, typed
from solver.paste.source import Token
from solver.spec.formula.sizes import Sizes


class Arithmetic(ABC):
    """Each method is named after a rule of the grammar. `Resolver` adds those with names."""

    is_law = False

    def __init__(self) -> None:
        self._sizes = Sizes()
        self.divisor: Syntax | None = None
        """The factor that is being read, if it divides."""

    def expression(self, node: Syntax) -> Expr:
        method: Callable[[Syntax, Token], Expr] = getattr(self, f"_{node.data}")
        return method(node, first_token(node))

    @abstractmethod
    def coefficient(self, product: Syntax, at: int) -> Expr | None:
        """[x^k] applied to the factors after it, if the square bracket here has that form."""

    @abstractmethod
    def check_is_no_call(self, before: Syntax, bracket: Syntax, inside: Expr) -> None:
        """For a factor with a bracket straight after it."""

    def sized(self, expr: Expr, token: Token) -> Expr:
        try:
            self._sizes.of(expr)
        except OutOfReachError as error:
            raise token.error(str(error)) from None
        return expr

    def is_zero(self, expr: Expr, token: Token) -> bool:
        return self._sizes.of(self.sized(expr, token)).value == 0

    def _number(self, node: Syntax, token: Token) -> Expr:
        whole, _, places = token.value.partition(".")
        digits = Expr("number", (), (whole + places).lstrip("0") or "0")
        if not places:
            return digits
        return Expr("multiply", (digits, Expr("invert", (number(10 ** len(places)),))))

    def _sum(self, node: Syntax, token: Token) -> Expr:
        signs = ["+", *(first_token(sign).value for sign in node.children[1::2])]
        terms = [self.expression(term) for term in subtrees(node)]
        signed = zip(signs, terms, strict=True)
        return Expr("add", tuple(t if sign == "+" else Expr("negate", (t,)) for sign, t in signed))

    def _sign(self, node: Syntax, token: Token) -> Expr:
        operand = self.expression(subtrees(node)[0])
        return operand if token.value == "+" else Expr("negate", (operand,))

    def _product(self, node: Syntax, token: Token) -> Expr:
        factors: list[Expr] = []
        sign: Token | None = None
        previous = None
        for at, child in enumerate(node.children):
            if not isinstance(child, Tree):
                sign = first_token(child)
                continue
            divides = sign is not None and sign.value == "/"
            if previous is not None and sign is None:
                doubts.check_juxtaposition(previous, child, factors[-1].op == "invert")
            if previous is not None and sign is not None and divides:
                doubts.check_quotient(previous, sign, child, self.is_law)
            bracketed = child.data == "group" and first_token(child).value == "["
            if bracketed and not divides and (taken := self.coefficient(node, at)):
                return Expr("multiply", (*factors, taken)) if factors else taken
            self.divisor = child if divides else None
            factor = self.expression(child)
            if previous is not None and sign is None and first_token(child).value == "(":
                raised = child.data == "power" and factor.op == "power"
                bracket, inside = (
                    (subtrees(child)[0], factor.args[0]) if raised else (child, factor)
                )
                self.check_is_no_call(previous, bracket, inside)
            factors.append(self._reciprocal(factor, child) if divides else factor)
            sign, previous = None, child
        return Expr("multiply", tuple(factors))

    def _reciprocal(self, divisor: Expr, node: Syntax) -> Expr:
        if self.is_zero(divisor, first_token(node)):
            raise first_token(node).error("division by zero")
        return Expr("invert", (divisor,))

    def _power(self, node: Syntax, token: Token) -> Expr:
        doubts.check_power(*subtrees(node))
        operands = tuple([self.expression(part) for part in subtrees(node)])
        return self.sized(Expr("power", operands), first_token(node.children[1]))

    def _factorial(self, node: Syntax, token: Token) -> Expr:
        operand, bang = subtrees(node)[0], first_token(node.children[1])
        if operand.data == "factorial":
            raise bang.ambiguous(f"({typed(operand)})!", "a double factorial, which is a product")
        return self.sized(Expr("factorial", (self.expression(operand),)), bang)

    def _group(self, node: Syntax, token: Token) -> Expr:
        first, *others = subtrees(node)
        if others:
            raise first_token(node.children[2]).error("did not expect a list here")
        return self.expression(first)

    def _between(self, node: Syntax, token: Token) -> Expr:
        return self._span(node, token)

    def _span(self, node: Syntax, token: Token) -> Expr:
        sign = first_token(node.children[1])
        raise sign.error(f"did not expect {sign.value} inside brackets")

    def _fraction(self, node: Syntax, token: Token) -> Expr:
        top, bottom = subtrees(node)
        numerator = self.expression(top)
        return Expr("multiply", (numerator, self._reciprocal(self.expression(bottom), bottom)))

    def _binomial(self, node: Syntax, token: Token) -> Expr:
        return self.sized(Expr("binomial", tuple(map(self.expression, subtrees(node)))), token)

    def _root(self, node: Syntax, token: Token) -> Expr:
        operand = subtrees(node)[0]
        if operand.data == "number" and first_token(operand).value == "1":
            raise token.ambiguous("sqrt(1 ...)", "sqrt(1) ...")
        return Expr("sqrt", (self.expression(operand),))

    def _nth_root(self, node: Syntax, token: Token) -> Expr:
        index, radicand = subtrees(node)
        reciprocal = self._reciprocal(self.expression(index), index)
        exponent = Expr("multiply", (number(1), reciprocal))
        return self.sized(Expr("power", (self.expression(radicand), exponent)), token)
