"""Subclasses, unions and shared objects, as a Python programmer writes them."""

# pyfory does not understand `X | None`, and its `field` stands in for that of dataclasses.
# ruff: noqa: UP007, UP045, RUF009

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Any, Optional, Union

import pyfory  # type: ignore[import-untyped]
import pyfory.union  # type: ignore[import-untyped]


@dataclass
class Dog:
    name: str


@dataclass
class Cat:
    name: str


@dataclass
class Animal:
    name: str


@dataclass
class Bird(Animal):
    wings: pyfory.Int32


@dataclass
class Home:
    favourite: Any
    pets: list[Any]
    rooms: dict[str, Any]
    doorbell: Union[int, str]


@dataclass
class Aviary:
    oldest: Animal
    residents: list[Animal]


@dataclass
class Keeper:
    name: str


@dataclass
class Pen:
    keeper: Keeper = pyfory.field(ref=True)
    deputy: Optional[Keeper] = pyfory.field(ref=True, nullable=True)


@dataclass
class Park:
    staff: list[Keeper]
    rota: dict[str, Keeper]
    pens: list[Pen]
    rules: list[str] = pyfory.field(ref=True)
    posted: list[str] = pyfory.field(ref=True)
    director: Keeper = pyfory.field(ref=True)


@dataclass
class Click:
    x: pyfory.Int32
    y: pyfory.Int32


class Event(pyfory.union.Union):  # type: ignore[misc]
    """The cases are a click, and a move by a list of two steps."""

    @classmethod
    def _from_case_id(cls, case_id: int, value: object) -> "Event":
        return cls(case_id, value)


@dataclass
class Log:
    first: Event
    last: Event


class Action(Enum):
    CLOSE = 0
    ADMIT = 1


@dataclass
class Gate:
    action: Action
    detail: Any


@dataclass
class Ticket:
    serial: Decimal
    notes: list[str]
    entry: Gate
    exit: Gate


@dataclass
class Scan:
    thumbnail: bytes
    pixels: bytes
    code: bytes
    depths: pyfory.Array[pyfory.Float32]
