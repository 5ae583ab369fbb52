"""Number fields Q(g), whose elements are polynomials in g, and polynomials over them."""

from itertools import count

from flint import acb, fmpq, fmpq_mat, fmpq_poly

from solver.kernel.asymptotics.numbers import Algebraic, X, in_balls

Over = list[fmpq_poly]
"""A polynomial over the field, from its constant term up. Its last entry is not zero."""


class NumberField:
    def __init__(self, generator: Algebraic) -> None:
        self.generator, self.modulus = generator, generator.minimal

    def ball(self, element: fmpq_poly) -> acb:
        return acb(in_balls(element)(self.generator.ball))

    def inverse(self, element: fmpq_poly) -> fmpq_poly:
        common, inverse, _ = element.xgcd(self.modulus)
        if common.degree() != 0:
            raise ZeroDivisionError
        return inverse / common[0]

    def power(self, element: fmpq_poly, exponent: int) -> fmpq_poly:
        return (element if exponent >= 0 else self.inverse(element)) ** abs(exponent) % self.modulus

    def monic(self, poly: Over) -> Over:
        scale = self.inverse(poly[-1])
        return [coefficient * scale % self.modulus for coefficient in poly]

    def _divided(self, poly: Over, monic: Over) -> tuple[Over, Over]:
        rest, quotient = list(poly), []
        while len(rest) >= len(monic):
            quotient.append(top := rest.pop())
            for at, coefficient in enumerate(monic[:-1], len(rest) + 1 - len(monic)):
                rest[at] = (rest[at] - top * coefficient) % self.modulus
        while rest and rest[-1].is_zero():
            rest.pop()
        return quotient[::-1], rest

    def _gcd(self, first: Over, second: Over) -> Over:
        while second:
            second = self.monic(second)
            first, second = second, self._divided(first, second)[1]
        return first

    def by_multiplicity(self, poly: Over) -> dict[int, Over]:
        """Monic factors with simple roots: those roots that the polynomial has so many times."""
        poly = self.monic(poly)
        repeated = self._gcd(poly, [coefficient * i for i, coefficient in enumerate(poly)][1:])
        remaining, found = self._divided(poly, repeated)[0], {}
        for times in range(1, len(poly)):
            more = self._gcd(remaining, repeated)
            if len(factor := self._divided(remaining, more)[0]) > 1:
                found[times] = factor
            remaining, repeated = more, self._divided(repeated, more)[0]
        return found

    def extended(self, monic: Over, ball: acb) -> tuple["NumberField", fmpq_poly, fmpq_poly]:
        """A field with the simple root c in this ball, and what g and c are in it.

        For some s, the powers of c + s g span the ring of g and c. Then g is a polynomial in it.
        """
        if len(monic) == 2:
            return self, X % self.modulus, -monic[0]
        degree, zero = self.modulus.degree(), fmpq_poly()
        size = degree * (len(monic) - 1)

        def coordinates(poly: Over) -> list[fmpq]:
            padded = poly + [zero] * (len(monic) - 1 - len(poly))
            return [coefficient[i] for coefficient in padded for i in range(degree)]

        for shift in count():
            powers = [[zero + 1]]
            for _ in range(size):
                pairs = zip([zero, *powers[-1]], [*powers[-1], zero], strict=True)
                product = [(low + high * X * shift) % self.modulus for low, high in pairs]
                powers.append(self._divided(product, monic)[1])
            basis = fmpq_mat(list(map(coordinates, powers[:-1]))).transpose()
            wanted = fmpq_mat([coordinates(powers[-1]), coordinates([X % self.modulus])])
            try:
                solved = basis.solve(wanted.transpose()).transpose().tolist()
            except ZeroDivisionError:
                continue
            relation = X**size - fmpq_poly(solved[0])
            field = NumberField(Algebraic(ball + shift * self.generator.ball, relation.__pos__))
            old = fmpq_poly(solved[1]) % field.modulus
            break
        return field, old, (X - old * shift) % field.modulus

    def moved(self, element: fmpq_poly, generator: fmpq_poly) -> fmpq_poly:
        """An element of a smaller field, whose generator is this element here."""
        total = fmpq_poly()
        for coefficient in reversed(element.coeffs()):
            total = (total * generator + coefficient) % self.modulus
        return total
