"""Write docs/api.md from the docstrings, as Markdown that also reads well unbuilt."""

import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sawnet

PAGE = Path(__file__).parent.parent / "api.md"
INTRODUCTION = """# API

<!-- Made from the docstrings by `make docs`. -->

Every public name of `sawnet` and `sawnet.theory`. `sawnet.__version__` is the release.
"""


def page() -> str:
    named = {name: getattr(sawnet, name) for name in dir(sawnet)}
    groups: dict[str, dict[str, Any]] = {
        "Functions": {k: v for k, v in named.items() if inspect.isfunction(v)},
        "Classes": {k: v for k, v in named.items() if inspect.isclass(v)},
        "`sawnet.theory`": {
            f"theory.{k}": getattr(sawnet.theory, k) for k in sawnet.theory.__all__
        },
        "What every result can do": dict(_shared_methods()),
    }
    parts = [INTRODUCTION]
    for title, members in groups.items():
        parts += [f"## {title}\n", *(_entry(name, member) for name, member in members.items())]
    return "\n".join(parts)


def _shared_methods() -> Iterator[tuple[str, Any]]:
    for name, method in inspect.getmembers(sawnet.Result.__base__, inspect.isfunction):
        if not name.startswith("_"):
            yield f"result.{name}", method


def _entry(name: str, member: Any) -> str:
    parts = [f"### `{name}`\n"]
    is_result = inspect.isclass(member) and hasattr(member, "plot")
    if inspect.isfunction(member) or ("__init__" in vars(member) and not is_result):
        call = textwrap.fill(name + _signature(member), 88, subsequent_indent="    ")
        parts.append(f"```text\n{call}\n```\n")
    parts.append(_markdown(member) + "\n")
    if is_result:
        fields = (field.name for field in dataclasses.fields(member) if field.name[0] != "_")
        parts.append(textwrap.fill(f"Fields: `{'`, `'.join(fields)}`.", 100) + "\n")
    for key in vars(member) if inspect.isclass(member) else ():
        method = getattr(member, key, None)
        if not key.startswith("_") and (inspect.isroutine(method) or isinstance(method, property)):
            call = key + ("" if isinstance(method, property) else _signature(method))
            parts.append(f"**`.{call}`**: {_markdown(method)}\n")
    return "\n".join(parts)


def _signature(member: Any) -> str:
    signature = inspect.signature(member)
    parameters = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return str(signature.replace(parameters=parameters, return_annotation=signature.empty))


def _markdown(member: Any) -> str:
    """Turns the docstring's sections into lists."""
    if not (text := inspect.getdoc(member)):
        raise SystemExit(f"{member} has no docstring")
    text = re.sub(r"^(Args|Attributes|Raises):\n", lambda m: f"{m[1]}:\n\n", text, flags=re.M)
    text = re.sub(
        r"^    (\w[\w, ]*): ", lambda m: f"- `{m[1].replace(', ', '`, `')}`: ", text, flags=re.M
    )
    return re.sub(r"^ {8}", "  ", text.replace("Args:", "Arguments:"), flags=re.M)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
