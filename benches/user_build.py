"""Measures what a format adds to a user's release build: CPU time and code size.

The user's crate writes and reads the types of user_build/model.rs once. The model and the
library are its dependencies, so their own builds are not counted. Each program is then run, to
check that the document comes back the same. It needs a Unix system with `size` from binutils.
"""

import argparse
import json
import re
import resource
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
MODEL = BENCHES / "user_build" / "model.rs"


@dataclass(frozen=True)
class Row:
    """A library, how the user's crate calls it, and the row that it is compared with."""

    dependency: str
    write: str
    read: str
    peer: str | None = None
    setup: str = ""


@dataclass(frozen=True)
class Cost:
    seconds: float
    code_bytes: int


def polywire(feature: str) -> str:
    return (
        'polywire = { path = "CHECKOUT", default-features = false, '
        f'features = ["std", "{feature}"] }}'
    )


def with_defaults(module: str, peer: str) -> Row:
    path = f"polywire::{module}"
    return Row(polywire(module), f"{path}::to_bytes", f"{path}::from_bytes", peer)


def with_config(module: str, settings: str, peer: str) -> Row:
    config = f"polywire::{module}::Config"
    setup = f"fn config() -> {config} {{ {config}::new(){settings} }}"
    write, read = "config().serialize", "config().deserialize"
    return Row(polywire(module), write, read, peer, setup)


def registrations() -> str:
    names = re.findall(r"^pub (?:struct|enum) (\w+)", MODEL.read_text(), re.MULTILINE)
    return "".join(
        f".register::<model::{name}>({100 + index}).unwrap()"
        for index, name in enumerate(names)
    )


LAYER = 'bincode = { package = "polywire-bincode1", path = "CHECKOUT/compat/bincode1" }'
BINCODE_CALLS = ("bincode::serialize", "bincode::deserialize")
ROWS = {
    "bincode-1.3.3": Row('bincode = "=1.3.3"', *BINCODE_CALLS),
    "layer": Row(LAYER, *BINCODE_CALLS, "bincode-1.3.3"),
    "bincode": with_defaults("bincode", "bincode-1.3.3"),
    "varint": with_config("bincode", ".varint()", "bincode-1.3.3"),
    "mysql": with_defaults("mysql", "bincode-1.3.3"),
    "rmp-serde": Row('rmp-serde = "1"', "rmp_serde::to_vec", "rmp_serde::from_slice"),
    "fory": with_config("fory", registrations(), "rmp-serde"),
    "hazelcast": with_defaults("hazelcast", "rmp-serde"),
    "serialisepp": with_defaults("serialisepp", "rmp-serde"),
    "orientdb": with_defaults("orientdb", "rmp-serde"),
}

MODEL_MANIFEST = """
[package]
name = "model"
edition = "2024"
[lib]
path = "model.rs"
[dependencies]
serde = { version = "1", features = ["derive"] }
"""

USER_MANIFEST = """
[workspace]
[package]
name = "user"
edition = "2024"
[dependencies]
model = { path = "model" }
"""

# The argument is a number of rounds, for a profiler.
MAIN = """
fn main() {
    let rounds = std::env::args().nth(1).map_or(0, |text| text.parse().unwrap());
    let document = model::sample();
    let bytes = user::write(&document);
    assert!(user::read(&bytes) == document);
    let task = std::env::args().nth(2);
    for _ in 0..rounds {
        if task.as_deref() != Some("read") {
            std::hint::black_box(user::write(&document));
        }
        if task.as_deref() != Some("write") {
            std::hint::black_box(user::read(&bytes));
        }
    }
}
"""


def put(path: Path, text: str) -> None:
    """Leaves a file alone if it is unchanged, so that cargo does not build it again."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text() != text:
        path.write_text(text)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def build(package: Path, target: str) -> list[str]:
    """Builds a target of the user's package, and gives the files that it made."""
    command = ["cargo", "build", "--release", "--quiet", "--target-dir=target", target]
    command.append("--message-format=json-render-diagnostics")
    output = subprocess.check_output(command, cwd=package, text=True)
    messages = [json.loads(line) for line in output.splitlines()]
    files: list[str] = [m for m in messages if "filenames" in m][-1]["filenames"]
    return files


def code_bytes(rlib: str) -> int:
    output = subprocess.run(["size", rlib], capture_output=True, text=True, check=False)
    return sum(int(line.split()[0]) for line in output.stdout.splitlines()[1:])


def measure(name: str, checkout: Path, package: Path, runs: int) -> Cost:
    row = ROWS[name]
    for source in MODEL.parent.iterdir():
        put(package / "model" / source.name, source.read_text())
    put(package / "model" / "Cargo.toml", MODEL_MANIFEST)
    dependency = row.dependency.replace("CHECKOUT", str(checkout))
    put(package / "Cargo.toml", f"{USER_MANIFEST}{dependency}\n")
    shutil.copy(BENCHES.parent / "Cargo.lock", package)
    put(package / "src" / "main.rs", MAIN)

    # An empty crate builds the dependencies outside the measurement.
    library = package / "src" / "lib.rs"
    library.write_text("")
    build(package, "--lib")

    times = []
    for _ in range(runs):
        library.write_text(f"""
            use model::Document;
            {row.setup}
            pub fn write(value: &Document) -> Vec<u8> {{ {row.write}(value).unwrap() }}
            pub fn read(bytes: &[u8]) -> Document {{ {row.read}(bytes).unwrap() }}
        """)
        start = children_seconds()
        rlib = build(package, "--lib")[0]
        times.append(children_seconds() - start)

    program = shutil.copy(build(package, "--bins")[0], package / name)
    subprocess.check_call([program])
    return Cost(min(times), code_bytes(rlib))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}")
    parser.add_argument("--runs", type=int, default=3, help="the best run counts")
    parser.add_argument("--checkout", type=Path, default=BENCHES.parent)
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")

    package = BENCHES.parent / "target" / "user-build"
    costs: dict[str, Cost] = {}
    print("| | CPU time | code | beside | time | size |\n|---|--:|--:|---|--:|--:|")
    for name in arguments.rows or ROWS:
        cost = measure(name, arguments.checkout.resolve(), package, arguments.runs)
        costs[name] = cost
        cells = [name, f"{cost.seconds:.1f} s", f"{cost.code_bytes // 1024} KiB"]
        peer = ROWS[name].peer
        if peer is not None and peer in costs:
            time = cost.seconds / costs[peer].seconds
            size = cost.code_bytes / costs[peer].code_bytes
            cells += [peer, f"{time:.2f}", f"{size:.2f}"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
