"""The two ways in which a call can fail."""


class InputError(ValueError):
    """The input or the options cannot be used. The message is one line and names the cause."""


class EngineError(RuntimeError):
    """An engine's answer failed its check. This is a bug, and never a result."""
