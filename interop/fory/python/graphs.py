"""Answers the requests that ordinary/src/graphs.rs describes, about the classes in zoo.py."""

from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

import pyfory  # type: ignore[import-untyped]
from pyfory.union import UnionSerializer  # type: ignore[import-untyped]

# isort: split
import zoo
from ordinary import describe, serve

# Ids count from 1 in this order.
CLASSES = [
    zoo.Dog,
    zoo.Cat,
    zoo.Animal,
    zoo.Bird,
    zoo.Home,
    zoo.Aviary,
    zoo.Keeper,
    zoo.Pen,
    zoo.Park,
    zoo.Log,
    zoo.Gate,
    zoo.Ticket,
    zoo.Scan,
    zoo.Action,
]
SHORTEST_BUFFER = 3


def home() -> zoo.Home:
    rooms = {"hall": zoo.Dog("rex"), "loft": zoo.Cat("tom")}
    return zoo.Home(zoo.Cat("tom"), [zoo.Dog("rex"), zoo.Cat("tom")], rooms, "ding")


def park() -> zoo.Park:
    ann, bob, rules = zoo.Keeper("ann"), zoo.Keeper("bob"), ["no feeding"]
    pens = [zoo.Pen(bob, ann), zoo.Pen(bob, None)]
    staff = [ann, bob, zoo.Keeper("ann")]
    return zoo.Park(staff, {"mon": bob, "tue": ann}, pens, rules, rules, ann)


def ticket() -> zoo.Ticket:
    entry, way_out = (
        zoo.Gate(zoo.Action.ADMIT, "child"),
        zoo.Gate(zoo.Action.CLOSE, None),
    )
    return zoo.Ticket(Decimal(2**128 - 1), [], entry, way_out)


SAMPLES: dict[str, Callable[[], Any]] = {
    "pet": lambda: zoo.Cat("tom"),
    "home": home,
    "aviary": lambda: zoo.Aviary(
        zoo.Bird("pip", 2), [zoo.Animal("pip"), zoo.Bird("pip", 2)]
    ),
    "park": park,
    "log": lambda: zoo.Log(zoo.Event(0, zoo.Click(1, 2)), zoo.Event(1, [3, "up"])),
    "ticket": ticket,
    "scan": lambda: zoo.Scan(
        b"\1\2\3", b"\4\5\6\7", b"\x08", pyfory.Float32Array([1.5, 2])
    ),
}


@cache
def instance(tracking: bool, compatible: bool) -> Any:
    fory = pyfory.Fory(xlang=True, ref=tracking, compatible=compatible)
    for index, cls in enumerate(CLASSES):
        fory.register_type(cls, type_id=index + 1)
    fory.register_type(zoo.Click, name="Event_Click")
    cases = UnionSerializer(fory.type_resolver, zoo.Event, {0: zoo.Click, 1: list})
    fory.register_union(zoo.Event, serializer=cases, type_id=20)
    return fory


def write(fory: Any, sample: Any, has_buffers: bool) -> list[bytes]:
    """Gives the message, and then its buffers."""
    buffers: list[bytes] = []

    def is_in_band(buffer: Any) -> bool:
        if buffer.total_bytes() < SHORTEST_BUFFER:
            return True
        buffers.append(bytes(buffer.getbuffer()))
        return False

    message = fory.serialize(
        sample, buffer_callback=is_in_band if has_buffers else None
    )
    return [message, *buffers]


def answer(name: str, tracks: str, compatible: str, *digits: str) -> str:
    tracking, has_buffers = tracks == "true", name == "scan"
    fory, sample = instance(tracking, compatible == "true"), SAMPLES[name]()
    if not digits:
        return " ".join(part.hex() for part in write(fory, sample, has_buffers))
    message, *buffers = map(bytes.fromhex, digits)
    read = fory.deserialize(message, buffers=buffers if has_buffers else None)
    if isinstance(read, zoo.Park) and read.rules is not read.posted:
        return "read two lists of rules"
    found, wanted = (
        describe(value, set() if tracking else None) for value in (read, sample)
    )
    return "equal" if found == wanted else f"read {found} in place of {wanted}"


if __name__ == "__main__":
    serve(answer)
