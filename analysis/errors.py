"""Errors whose text is written for the user."""

from collections.abc import Mapping, Sequence


class InputError(ValueError):
    """The data or the settings cannot give an answer. The message names the cause and the next step.

    The message shows on pages and terminals alike, so it names no flag. Give `setting` when one
    setting would mend it, and `answers` (value: wording) when the file is ambiguous between a few
    values of that setting: the terminal then adds the flag, and the page offers buttons. A page
    shows any `rows` as a small table, with the first as its header.
    """

    def __init__(
        self,
        message: str,
        *,
        setting: str | None = None,
        answers: Mapping[str, str] | None = None,
        rows: Sequence[Sequence[str]] = (),
    ) -> None:
        super().__init__(message)
        self.setting = setting
        self.answers = dict(answers or {})
        self.rows = rows

    def naming(self, label: str | None) -> str:
        """The message, for a user who knows the `setting` by this label."""
        return str(self)


class RefusedValueError(InputError):
    """A value that a setting cannot take."""

    def __init__(self, value: object, setting: str, reason: str) -> None:
        self.value = ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        self.reason = reason
        super().__init__(self._worded(setting.replace("_", " ")), setting=setting)

    def naming(self, label: str | None) -> str:
        return self._worded(f"“{label}”") if label else str(self)

    def _worded(self, subject: str) -> str:
        return f"“{self.value}” does not work for {subject}: {self.reason}"

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.value, self.setting, self.reason)
