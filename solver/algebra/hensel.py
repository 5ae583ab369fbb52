"""Factors of polynomials over Q[[x]]. A polynomial is its list of coefficients.

By Hensel's lemma, a factorisation into coprime parts at x = 0 lifts in exactly one way to a
factorisation in series. Comparing each power of x in turn gives it.
"""

from flint import fmpq_poly

Bivariate = list[fmpq_poly]


def transpose(polynomial: Bivariate) -> Bivariate:
    """Swaps the roles of the two variables."""
    length = max(coefficient.length() for coefficient in polynomial)
    return [fmpq_poly([coefficient[i] for coefficient in polynomial]) for i in range(length)]


class FiniteRoots:
    """K = S * L, where S is monic in y and has the roots of K that stay finite at x = 0.

    L(0, y) is then a constant. The factors are lifted one power of x at a time.
    """

    def __init__(self, kernel: Bivariate) -> None:
        by_x = transpose(kernel)
        by_x = by_x[next(power for power, part in enumerate(by_x) if not part.is_zero()) :]
        self._kernel = [part / by_x[0].leading_coefficient() for part in by_x]
        self._small, self._large = [self._kernel[0]], [fmpq_poly([1])]
        self.count = self._kernel[0].degree()

    def _lift(self, length: int) -> None:
        for k in range(len(self._small), length):
            rest = self._kernel[k] if k < len(self._kernel) else fmpq_poly()
            for i in range(1, k):
                rest -= self._small[i] * self._large[k - i]
            large, small = divmod(rest, self._small[0])
            self._small.append(small)
            self._large.append(large)

    def small(self, length: int) -> Bivariate:
        """The coefficients of S below its leading one."""
        self._lift(length)
        return [fmpq_poly([part[j] for part in self._small[:length]]) for j in range(self.count)]
