"""What the tables of all kinds of claim share."""

from solver.spec.section import Section, suggestion

COMMON_KEYS = ("expect", "description", "notes")


def choice(section: Section, key: str, choices: tuple[str, ...]) -> str:
    """The first choice is the default."""
    value = section.get(key, str, choices[0])
    if value not in choices:
        raise section.error(key, f"unknown value {value!r}{suggestion(value, choices)}")
    return value
