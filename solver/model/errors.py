"""The ways in which a run can stop without an answer."""


class LacepathError(Exception):
    """Base of every error that lacepath raises on purpose."""


class InputError(LacepathError):
    """A file, name or argument is wrong. The message names the place and the cause."""


class EngineError(LacepathError):
    """Two engines disagree or a worker died: a fault of lacepath or of the machine."""


class OutOfReachError(LacepathError):
    """The question is sound, but no answer came within the limits."""


class RejectedError(LacepathError):
    """A certificate does not establish its claim."""
