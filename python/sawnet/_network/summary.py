"""A line that says which network a result is about."""

from __future__ import annotations

from typing import Any

from .network import plural


def network_summary(name: str, source: dict[str, Any]) -> str:
    size = f"{name}: {plural(source['sites'], 'site')}, {plural(source['bonds'], 'bond')}"
    return size + (f" ({'; '.join(source['notes'])})" if source.get("notes") else "")
