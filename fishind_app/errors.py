"""How bad or doubtful input is reported. The command line and dashboard show these as they are."""

from collections.abc import Mapping


class InputError(ValueError):
    """Input that cannot be used. `problems` maps each faulty field's dotted path to its cause."""

    def __init__(self, place: str, problems: Mapping[str, str] | None = None) -> None:
        self.problems = dict(problems or {})
        lines = [f"{field}: {cause}" if field else cause for field, cause in self.problems.items()]
        joint = ": " if len(lines) == 1 else ":\n  "
        super().__init__(place + joint + "\n  ".join(lines) if lines else place)


class Ambiguous(InputError):
    """A file that can be read in more than one way. Setting `option` to a choice settles it."""

    def __init__(self, question: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(question)
        self.option, self.choices = option, dict(choices)


class Conflict(InputError):
    """Someone else has saved the same thing since it was opened here."""


class StorageError(InputError):
    """The workspace could not be read or written, and is as it was."""


class InputWarning(UserWarning):
    """Input that was usable, but only by assuming something about it."""
