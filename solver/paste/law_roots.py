"""Which root a law means by "is the root of ...", from its digits or from the words for it."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, ctx

from solver.kernel.asymptotics.evaluate import real_roots
from solver.kernel.sums.places import Large, Place
from solver.model.errors import OutOfReachError
from solver.model.expression import Expr
from solver.model.substitution import Substitution
from solver.paste.canonical import spell
from solver.paste.law_orders import is_surely_not_zero
from solver.paste.source import Token

_DIGITS = 20
_SMALLEST, _LARGEST = "smallest|least|minimal", "largest|greatest|maximal"


class TypedRoot(NamedTuple):
    body: Expr
    """It is 0 at the root, and calls no helper."""
    unknown: str
    which: str
    """The words before "root", such as "smallest positive "."""
    sign: Token

    def is_polynomial(self) -> bool:
        try:
            self._roots()
        except OutOfReachError:
            return False
        return True

    def check_digits_fit(self, near: Expr) -> None:
        """For an equation that is not judged: some number with these digits must solve it."""
        if is_surely_not_zero(Substitution().expand(self.body, {self.unknown: near})):
            raise self.sign.error(f"no root of this equation has the digits {spell(near)}")

    def check_described(self, near: Expr) -> None:
        """The smallest root may be so by value or by size."""
        digits = -float(near.args[0].label) if near.op == "negate" else float(near.label)
        roots, extreme = [float(root) for root in self._roots()], self._extreme()
        meant = min(roots, key=lambda root: abs(root - digits), default=0.0)
        group = [root for root in roots if root > 0 or "positive" not in self.which]
        fits = [extreme(group), extreme(group, key=abs)] if extreme and group else group
        is_not_alone = re.search("unique|only", self.which) and len(group) > 1
        if roots and (meant not in fits or is_not_alone):
            raise self.sign.ambiguous(f"the {self.which}root", f"the root near {digits}")

    def digits(self) -> Expr:
        """Of the root that the words describe."""
        with ctx.workprec(256):
            roots = [root for root in self._roots() if root > 0 or "positive" not in self.which]
            if roots and (extreme := self._extreme()):
                by_value = extreme(roots, key=float)
                if by_value is not extreme(roots, key=lambda root: abs(float(root))):
                    raise self.sign.ambiguous(f"the {self.which}root by value", "by absolute value")
                roots = [by_value]
            if len(roots) != 1:
                raise self.sign.error(f"{len(roots)} real roots fit; give the digits of one")
            digits = str((abs(roots[0]) * 10**_DIGITS).mid().floor().unique_fmpz())
        digits = digits.zfill(_DIGITS + 1)
        size = Expr("decimal", (), f"{digits[:-_DIGITS]}.{digits[-_DIGITS:]}")
        return Expr("negate", (size,)) if roots[0] < 0 else size

    def _roots(self) -> list[arb]:
        with ctx.workprec(256):
            found = real_roots(Place(Large(0, 1)), self.body, self.unknown)
            return sorted((root.ball.real.mid() for root in found), key=float)

    def _extreme(self) -> Callable[..., Any] | None:
        if re.search(_SMALLEST, self.which):
            return min
        return max if re.search(_LARGEST, self.which) else None
