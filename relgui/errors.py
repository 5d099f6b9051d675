"""The errors that users can cause. Each message names the place and the cause."""


class InputError(ValueError):
    """A file, a project or a typed value is at fault."""


class TooComplexError(InputError):
    """An exact method would pass its limit on memory."""
