"""The figures that the driver has a target for."""

from collections.abc import Callable
from typing import NamedTuple

from benchmark.runs import Medians


class Results(NamedTuple):
    workloads: dict[str, dict[str, Medians]]
    sizes: dict[str, dict[int, Medians]]
    speed_ups: dict[str, float]
    instructions: dict[str, float]


class Figure(NamedTuple):
    title: str
    value: float
    limit: float
    is_least: bool

    def is_met(self) -> bool:
        return self.value >= self.limit if self.is_least else self.value <= self.limit

    def target(self) -> str:
        return f"{'≥' if self.is_least else '≤'} {self.limit:g}"


FRAMES = ("draws", "sets", "pipelines", "indirect", "dispatches", "deferred", "bindless", "empty", "reused")


def targets(results: Results) -> list[Figure]:
    figures = []
    ours = {name: ways["driver"] for name, ways in results.workloads.items()}
    sizes = results.sizes

    def add(title: str, measure: Callable[[], float], limit: float, is_least: bool = False) -> None:
        try:
            figures.append(Figure(title, measure(), limit, is_least))
        except (KeyError, ZeroDivisionError):
            return  # It takes metalsim's counters, lavapipe or valgrind, and this run had none.

    def against(way: str, name: str, key: str) -> Callable[[], float]:
        return lambda: ours[name][key] / results.workloads[name][way][key]

    def growth(name: str, key: str, small: int, large: int) -> Callable[[], float]:
        return lambda: sizes[name][large][key] / sizes[name][small][key]

    def per_added_draw(name: str, key: str) -> Callable[[], float]:
        return lambda: max(sizes[name][100_000][key] - sizes[name][10_000][key], 0) / 90_000

    def deferred(key: str) -> Callable[[], float]:
        return lambda: ours["deferred"][key]

    add(
        "Messages against by hand, worst workload of ordinary draws or dispatches",
        lambda: max(against("metal", name, "messages")() for name in FRAMES),
        1.1,
    )
    add("Messages against by hand, video import", against("metal", "video", "messages"), 1.1)
    for key in ("render_passes", "attachment_loads", "attachment_stores"):
        by_hand = results.workloads["deferred"]["metal"].get(key, 0)
        add(f"Deferred frame's {key.replace('_', ' ')}; the target is by hand", deferred(key), by_hand)
    add("Metal passes for 100 fans", lambda: sizes["fans"][100]["render_passes"], 1)
    add("Metal passes for 100 indirect-count draws", lambda: sizes["counted"][100]["render_passes"], 1)

    add("Metal passes for 1,000 tessellated draws", lambda: ours["tessellation"]["render_passes"], 1)
    add("Metal passes for 1,000 geometry draws", lambda: ours["geometry"]["render_passes"], 1)
    add("Instructions for a plain draw", lambda: results.instructions["draws"], 150)
    add("Instructions for a draw with a set and push constants", lambda: results.instructions["sets"], 450)
    add("Heap allocations for each such draw", per_added_draw("sets", "allocations"), 0)
    add("Locks for each such draw", per_added_draw("sets", "locks"), 0)

    add("Recording such a draw, against lavapipe", against("lavapipe", "sets", "record_ns"), 0.2)
    add("Descriptor writes, against lavapipe", against("lavapipe", "writes", "record_ns"), 1)

    add("One-time submit of 10,000 draws, against 10", growth("draws", "submit_ns", 10, 10_000), 2)
    title = "Speed of two threads that record and encode, against one"
    add(
        f"{title}; by hand it is {results.speed_ups['metal']:.2f}",
        lambda: results.speed_ups["driver"],
        1.7,
        is_least=True,
    )

    for key, what in (("total_ns", "Draws"), ("submit_ns", "A submit")):
        add(f"{what} among 3,000 live allocations, against 300", growth("allocations", key, 300, 3_000), 1.2)
        add(f"{what} with 100,000 bindless textures, against 10,000", growth("bindless", key, 10_000, 100_000), 1.2)
    add("Time for 100,000 draws, against 10,000", growth("draws", "total_ns", 10_000, 100_000), 12)
    add("Memory for 100,000 draws, against 10,000", growth("draws", "cold_recording_bytes", 10_000, 100_000), 12)
    add("Bytes for a recorded plain draw", lambda: ours["draws"]["cold_recording_bytes"] / 10_000, 48)

    add(
        "Pipeline from saved cache data, against cold",
        lambda: ours["cached"]["total_ns"] / ours["cold"]["total_ns"],
        0.1,
    )
    return figures
