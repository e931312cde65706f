"""Makes values of the lab's JSON documents."""

from collections.abc import Iterable
from typing import Any, TypeVar

Document = dict[str, Any]
Value = TypeVar("Value", bound=tuple[Any, ...])


def value_of(kind: type[Value], document: Document, **converted: Any) -> Value:
    """A named tuple. Keys that it has no field for are from a later RailLab, and are passed over."""
    fields = document | converted if converted else document
    return tuple.__new__(kind, map(fields.__getitem__, getattr(kind, "_fields")))


def values_of(kind: type[Value], documents: Iterable[Document]) -> list[Value]:
    return [value_of(kind, each) for each in documents]
