"""Classes as a Python programmer writes them, with no thought of Rust."""

# pyfory does not understand `X | None`, and its `field` stands in for that of dataclasses.
# ruff: noqa: UP007, UP045, RUF009

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum, auto
from typing import Optional, Union

import pyfory  # type: ignore[import-untyped]


class Status(Enum):
    DRAFT = auto()
    ACTIVE = auto()
    ARCHIVED = auto()


@dataclass
class Entity:
    id: int
    created_at: datetime
    owner_id: str
    status: Status
    etag: bytes


@dataclass
class Address:
    line1: str
    line2: Optional[str]
    city: str
    zip_code: int


@dataclass
class Customer(Entity):
    full_name: str
    home_page_url: Optional[str]
    loyalty_points: int
    birthday: date
    address: Address
    interests: set[str]


@dataclass
class Card:
    masked_pan: str
    expiry_year: int


@dataclass
class Transfer:
    iban: str
    fee: Decimal


@dataclass
class Line:
    sku: str
    quantity: int
    unit_price: Decimal


@dataclass
class Order(Entity):
    external_uuid: str
    customer: Customer
    lines: list[Line]
    payment: Union[Card, Transfer]
    refunds: list[Union[Card, Transfer]]
    stock_by_sku: dict[str, int]
    hold_time: timedelta
    coupon_code: Optional[str] = None


@dataclass
class Survey:
    site_id: int
    is_complete: bool
    thumbnail_png: bytes
    grid: list[list[int]]
    depths: list[float]
    labels: list[str]
    counts: list[int]
    origin: tuple[float, float]
    readings: dict[str, list[int]]
    visits: list[date]
    uploaded_at: datetime
    status: Status
    retries: Optional[int]


@dataclass
class Shipment:
    bill_to: Address = pyfory.field(ref=True)
    ship_to: Address = pyfory.field(ref=True)
