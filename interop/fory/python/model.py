"""The types of src/model.rs as pyfory declares them."""

# pyfory does not understand `X | None`, and its `field` stands in for that of dataclasses.
# ruff: noqa: UP045, RUF009

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from typing import Any, Optional

import pyfory  # type: ignore[import-untyped]
from pyfory import (
    Array,
    FixedInt32,
    FixedInt64,
    FixedUInt32,
    FixedUInt64,
    Float32,
    Float64,
    Int8,
    Int16,
    Int32,
    Int64,
    TaggedInt64,
    TaggedUInt64,
    UInt8,
    UInt16,
    UInt32,
    UInt64,
)
from pyfory.union import Union  # type: ignore[import-untyped]


@dataclass
class Scalars:
    flag: bool
    tiny: Int8
    small: Int16
    medium: Int32
    large: Int64
    octet: UInt8
    port: UInt16
    count: UInt32
    total: UInt64
    ratio: Float32
    mean: Float64
    text: str
    blob: bytes
    maybe_flag: Optional[bool]
    maybe_medium: Optional[Int32]
    maybe_mean: Optional[Float64]
    maybe_text: Optional[str]


@dataclass
class Encodings:
    label: str = pyfory.field(id=40)
    fixed_int: FixedInt32 = pyfory.field(id=7)
    fixed_long: FixedInt64 = pyfory.field(id=6)
    tagged_long: TaggedInt64 = pyfory.field(id=5)
    fixed_count: FixedUInt32 = pyfory.field(id=10)
    fixed_total: FixedUInt64 = pyfory.field(id=2)
    tagged_total: TaggedUInt64 = pyfory.field(id=1)
    note: str = pyfory.field(id=9)


@dataclass
class Collections:
    numbers: list[Int32]
    words: list[str]
    sparse: list[Optional[Int64]]
    grid: list[list[Int32]]
    labels: set[str]
    scores: dict[str, Int64]
    notes: dict[Int32, Optional[str]]
    series: dict[str, list[Float64]]


@dataclass
class PackedArraysOfAllPrimitives:
    flags: Array[bool]
    shorts: Array[Int16]
    ints: Array[Int32]
    longs: Array[Int64]
    floats: Array[Float32]
    doubles: Array[Float64]


class Status(Enum):
    OPEN = 0
    PAID = 1
    SHIPPED = 2


@dataclass
class Line:
    sku: str
    quantity: Int32
    price: Float64


@dataclass
class Address:
    street: str
    floor: Optional[Int16]


@dataclass
class Order:
    ship_to: Address
    id: Int64
    status: Status
    lines: list[Line]
    bill_to: Optional[Address]
    previous: Optional[Status]
    history: list[Status]
    by_sku: dict[str, Line]
    gaps: list[Optional[Line]]


@dataclass
class Tree:
    weight: Int32
    branches: list["Tree"]


class Method(Union):  # type: ignore[misc]
    """A union: a case number and the value of that case."""

    @classmethod
    def _from_case_id(cls, case_id: int, value: object) -> "Method":
        return cls(case_id, value)


# The case numbers are the positions.
METHOD_CASES: dict[str, Any] = {"Voucher": str, "Points": Int64, "Invoice": Address}


@dataclass
class Payment:
    method: Method
    amount: Int64


@dataclass
class Event:
    id: bytes
    at: datetime
    day: date
    took: timedelta
    logged: str
    cost: Decimal


@dataclass
class VersionedLine:
    version: UInt32
    value: Line


@dataclass
class VersionedText:
    version: UInt32
    value: str


@dataclass
class Batch:
    lines: list[VersionedLine]
    notes: list[VersionedText]


@dataclass
class Profile:
    """A later version than polywire's, with fields added, removed and moved."""

    name: str
    home: Address
    id: Int64
    abroad: Optional[Address] = None
    email: Optional[str] = None
    basket: Optional[list[Line]] = None
    visits: Int32 = 0


# Ids count from 100 in this order.
REGISTERED: list[type] = [
    Scalars,
    Encodings,
    Collections,
    PackedArraysOfAllPrimitives,
    Status,
    Line,
    Address,
    Order,
    Tree,
    Method,
    Payment,
    Event,
    VersionedLine,
    VersionedText,
    Batch,
    Profile,
]

ROOTS: dict[str, Any] = {cls.__name__: cls for cls in REGISTERED} | {
    "long": int,
    "string": str,
    "list of strings": list[str],
    "list of lines": list[Line],
    "list of wrappers": list[VersionedLine],
    "map of longs": dict[str, int],
    "map of lines": dict[str, Line],
}
