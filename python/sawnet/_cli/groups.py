"""Options that come in groups. A group is a dataclass whose fields are typer options."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Any

import typer

from .._errors import SawnetError, argument


def option(flag: str, metavar: str | None, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=text, show_default=False)


class Group:
    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {k: v for k, v in vars(self).items() if v != getattr(type(self), k)}


def spread_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer wants it: with a parameter for each field of its groups."""
    groups = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if dataclasses.is_dataclass(group := parameter.annotation) and callable(group):
            groups[name] = group
            flat += inspect.signature(group).parameters.values()
        else:
            flat.append(parameter)

    @functools.wraps(command)
    def spread(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(*(values.pop(key) for key in inspect.signature(group).parameters))
        command(**values)

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    vars(spread)["__signature__"] = inspect.Signature(keywords)
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return spread


def forbid(context: str, options: dict[str, Any]) -> None:
    for name, value in options.items():
        if value is not None:
            raise SawnetError(f"{argument(name)} does not go with {context}")
