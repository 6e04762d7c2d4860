"""Answers the requests that ordinary/src/peer.rs describes, about the classes in shop.py."""

import dataclasses
import sys
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Any

import pyfory  # type: ignore[import-untyped]

# isort: split
import shop

CLASSES = [
    shop.Status,
    shop.Address,
    shop.Customer,
    shop.Card,
    shop.Transfer,
    shop.Line,
    shop.Order,
    shop.Survey,
    shop.Shipment,
]

NOW = datetime(2024, 2, 29, 13, 5, 9, 123456, tzinfo=UTC)
STORED: dict[str, Any] = {
    "created_at": NOW,
    "owner_id": "ann",
    "status": shop.Status.ACTIVE,
    "etag": b"\x01\xc8",
}


def address() -> shop.Address:
    return shop.Address("Domkloster 4", None, "Köln", 50667)


def line() -> shop.Line:
    return shop.Line("tea", 2, Decimal("19.90"))


def customer() -> shop.Customer:
    return shop.Customer(
        id=7,
        **STORED,
        full_name="Zoë 東京",
        home_page_url="https://example.com/zoe",
        loyalty_points=1200,
        birthday=date(1990, 12, 31),
        address=address(),
        interests={"chess", "tea"},
    )


def order() -> shop.Order:
    return shop.Order(
        id=8,
        **STORED,
        external_uuid="123e4567-e89b-12d3-a456-426614174000",
        customer=customer(),
        lines=[line(), line()],
        payment=shop.Card("4***1", 2031),
        refunds=[shop.Transfer("DE02", Decimal("0.35")), shop.Card("5***2", 2029)],
        stock_by_sku={"tea": 40},
        hold_time=timedelta(milliseconds=90_500),
    )


def survey() -> shop.Survey:
    return shop.Survey(
        site_id=12,
        is_complete=True,
        thumbnail_png=b"\x89PNG",
        grid=[[1, 2], [], [-3]],
        depths=[1.5, 2.25],
        labels=["north", "south"],
        counts=[3, 4],
        origin=(50.94, 6.96),
        readings={"ph": [7, 8]},
        visits=[date(2024, 2, 29)],
        uploaded_at=NOW,
        status=shop.Status.ARCHIVED,
        retries=3,
    )


def shipment() -> shop.Shipment:
    both = address()
    return shop.Shipment(both, both)


SAMPLES: dict[str, Callable[[], Any]] = {
    "line": line,
    "customer": customer,
    "order": order,
    "survey": survey,
    "shipment": shipment,
}


def describe(value: Any, seen: set[int] | None) -> Any:
    """Spells out a value with all its classes. With `seen`, a repeated object is marked as one."""
    if dataclasses.is_dataclass(value):
        if seen is not None:
            if id(value) in seen:
                return f"the same {type(value).__name__}"
            seen.add(id(value))
        fields = {
            name: describe(item, seen) for name, item in sorted(vars(value).items())
        }
        return type(value).__name__, fields
    if isinstance(value, dict):
        return {repr(key): describe(item, seen) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(describe(item, seen) for item in value)
    if isinstance(value, set):
        return {repr(item) for item in value}
    return repr(value)


@cache
def instance(tracking: bool) -> Any:
    fory = pyfory.Fory(xlang=True, ref=tracking)
    for cls in CLASSES:
        fory.register_type(cls, name=f"shop.{cls.__name__}")
    return fory


def answer(name: str, tracks: str, digits: str | None = None) -> str:
    tracking = tracks == "true"
    fory, sample = instance(tracking), SAMPLES[name]()
    if digits is None:
        return str(fory.serialize(sample).hex())
    read = fory.deserialize(bytes.fromhex(digits))
    found, wanted = (
        describe(value, set() if tracking else None) for value in (read, sample)
    )
    return "equal" if found == wanted else f"read {found} in place of {wanted}"


def serve(respond: Callable[..., str]) -> None:
    for request in sys.stdin:
        try:
            reply = respond(*request.split())
        except Exception as error:  # noqa: BLE001 - any failure is a finding to pass on.
            reply = ascii(error)
        print(reply, flush=True)


if __name__ == "__main__":
    serve(answer)
