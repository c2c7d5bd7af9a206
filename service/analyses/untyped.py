"""Steps that still read whole settings and return a Result."""

from collections.abc import Callable
from typing import Any

from service.analyses.steps import AnyStep, Step
from surveys.tidy.tidier import Tidier


def unread(optional: tuple[str, ...], *read: str) -> tuple[str, ...]:
    return tuple(name for name in optional if name not in read)


def untyped(
    tidy: Any,
    tidy_ignores: tuple[str, ...],
    name: str,
    title: str,
    run: Callable[..., Any],
    ignores: tuple[str, ...],
    **more: Any,
) -> AnyStep[Any]:
    def only(names: tuple[str, ...]) -> Callable[[Any], Any]:
        return lambda settings: settings.restore(settings.without(names).changed())

    return Step(
        name, title, Tidier(only(ignores + tidy_ignores), tidy), only(ignores), run, lambda r: r, **more
    )
