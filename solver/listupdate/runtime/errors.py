"""The ways in which a call can fail."""


class InputError(ValueError):
    """The input or the options cannot be used. The message is one line and names the cause."""


class TooLarge(InputError):
    """The input is sound, but too large for the engine or the format that was asked for."""


class EngineError(RuntimeError):
    """An engine's answer failed its check. This is a bug, and never a result."""
