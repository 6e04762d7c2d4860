"""Answers the requests that src/peer.rs describes, with pyfory."""

import dataclasses
import json
import sys
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from functools import cache
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

import pyfory  # type: ignore[import-untyped]
from pyfory.union import UnionSerializer  # type: ignore[import-untyped]

# isort: split
from model import METHOD_CASES, REGISTERED, ROOTS, Method

FIRST_ID = 100
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def span(seconds_and_nanos: list[int]) -> timedelta:
    seconds, nanos = seconds_and_nanos
    return timedelta(seconds=seconds, microseconds=nanos // 1000)


def method(described: dict[str, Any]) -> Method:
    [(case, value)] = described.items()
    return Method(list(METHOD_CASES).index(case), build(METHOD_CASES[case], value))


LEAVES: dict[type, Callable[[Any], Any]] = {
    datetime: lambda since_epoch: EPOCH + span(since_epoch),
    date: lambda days: EPOCH.date() + timedelta(days=days),
    timedelta: span,
    Method: method,
}


def build(hint: Any, described: Any) -> Any:
    """The value of type `hint` that a piece of JSON describes."""
    origin, arguments = get_origin(hint), get_args(hint)
    if described is None:
        return None
    if origin in (Annotated, Union):
        return build(arguments[0], described)
    if origin in (list, set):
        return origin(build(arguments[0], element) for element in described)
    if origin is dict:
        key, value = arguments
        return {build(key, k): build(value, v) for k, v in described.items()}
    if issubclass(hint, Enum):
        return hint[described]
    if hint in REGISTERED and hint is not Method:
        return shared_record(hint, json.dumps(described))
    return LEAVES.get(hint, hint)(described)


@cache
def shared_record(cls: type, described: str) -> Any:
    """Equal records are one object, so that reference tracking has something to find."""
    hints = get_type_hints(cls)
    return cls(**{k: build(hints[k], v) for k, v in json.loads(described).items()})


def comparable(value: Any) -> Any:
    """Arrays, unions and decimals, as values whose equality is exact."""
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return type(value), {name: comparable(getattr(value, name)) for name in names}
    if isinstance(value, Method):
        return value.case_id(), comparable(value.value())
    if isinstance(value, Decimal):
        return value.as_tuple()
    if isinstance(value, dict):
        return {key: comparable(item) for key, item in value.items()}
    if isinstance(value, str | bytes | set) or not hasattr(value, "__len__"):
        return value
    return [comparable(element) for element in value]


@cache
def instance(compatible: bool, by_name: bool, track_references: bool) -> Any:
    fory = pyfory.Fory(xlang=True, compatible=compatible, ref=track_references)
    for number, cls in enumerate(REGISTERED, FIRST_ID):
        name = f"interop.{cls.__name__}"
        identity = {"name": name} if by_name else {"type_id": number}
        if cls is Method:
            cases = dict(enumerate(METHOD_CASES.values()))
            serializer = UnionSerializer(fory.type_resolver, cls, cases)
            fory.register_union(cls, serializer=serializer, **identity)
        else:
            fory.register_type(cls, **identity)
    return fory


def answer(request: dict[str, Any]) -> str:
    fory = instance(**request["mode"])
    value = build(ROOTS[request["root"]], request["value"])
    if request["hex"] is None:
        return str(fory.serialize(value).hex())
    read = comparable(fory.deserialize(bytes.fromhex(request["hex"])))
    if read != comparable(value):
        raise ValueError(f"read {read}")
    return ""


def main() -> None:
    for line in sys.stdin.buffer:
        try:
            reply = {"Ok": answer(json.loads(line))}
        except Exception as error:  # noqa: BLE001 - any failure is a finding to pass on.
            reply = {"Err": repr(error)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
