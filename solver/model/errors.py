"""The ways in which a run can stop without an answer."""


class LacepathError(Exception):
    """Base of every error that lacepath raises on purpose."""

    exit_status = 4


class InputError(LacepathError):
    """A file, name or argument is wrong. The message names the place and the cause."""

    exit_status = 2


class EngineError(LacepathError):
    """Two engines disagree or a worker died: a fault of lacepath or of the machine."""


class OutOfReachError(LacepathError):
    """The question is sound, but no answer came within the limits."""

    exit_status = 3


class ListEndedError(OutOfReachError):
    """A term lies past the last one that is listed."""


class RejectedError(LacepathError):
    """A certificate does not establish its claim."""
