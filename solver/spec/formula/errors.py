"""Where a formula stops being readable."""


class FormulaError(Exception):
    def __init__(self, problem: str, text: str, at: int) -> None:
        super().__init__(problem)
        self.problem, self.text, self.at = problem, text, at

    def __str__(self) -> str:
        """The problem, and the text around the place with a caret under it."""
        width = 72
        start = max(0, min(self.at - width // 2, len(self.text) - width))
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + width])
        return f"{self.problem}\n  {shown}\n  {' ' * (self.at - start)}^"
