"""Charges many random cells in the USB charger, and prints the extremes for each kind.

    python -m tests.benchmarks.sweep_cells [RUNS [AIR_C]]

A run has one cell or two, of one kind or mixed. The second joins at once or up to five hours later.
In air of 25 °C most nickel cells end at the voltage limit. Warmer air tries the delta rules.
"""

import sys
from collections import Counter, defaultdict
from random import Random

from htcharger.boards.ht82a620r.board import Ht82a620r
from htcharger.boards.interface import CellSpec
from htcharger.cells.cell import ROOM_C
from htcharger.cells.kinds import KINDS
from tests.support.cells import HEALTHY_MAH, charge_to_the_end

ALKALINE = [kind for kind in Ht82a620r.cell_kinds if kind.startswith("alkaline")]
NICKEL = [kind for kind in Ht82a620r.cell_kinds if kind not in ALKALINE]


def random_cell(random, kinds):
    """A third of the values lie at the ends of their range."""

    def within(least, most):
        return random.choice([least, most, *(random.uniform(least, most) for _ in range(4))])

    kind = random.choice(kinds)
    capacity_mah = within(*HEALTHY_MAH[kind]) if kind in HEALTHY_MAH else KINDS[kind].capacity_mah
    return CellSpec(kind, within(0, 100), capacity_mah)


def sweep_nickel(runs, ambient_c):
    random, slots = Random(1), defaultdict(list)
    for seed in range(runs):
        kinds = [*HEALTHY_MAH] * 8 + NICKEL
        cells = [random_cell(random, kinds) for _ in range(random.randint(1, 2))]
        apart_s = random.choice([0, random.uniform(0, 18_000)])
        for slot in charge_to_the_end(cells, apart_s, seed, ambient_c=ambient_c):
            slots[slot.cell.kind].append(slot)
    for kind in filter(slots.get, NICKEL):
        least_pct = min(slot.charge_pct for slot in slots[kind])
        most_in = max(slot.in_mah / slot.cell.capacity_mah for slot in slots[kind])
        endings = Counter(f"{slot.state} {slot.reason}" for slot in slots[kind])
        print(f"{kind}: {len(slots[kind])} cells, at least {least_pct:.1f} % full,", end=" ")
        print(f"at most {most_in:.0%} in; {dict(endings)}")


def sweep_alkaline(runs):
    random, ends = Random(2), []
    for seed in range(runs):
        board = Ht82a620r({}, seed)
        board.insert(1, random_cell(random, ALKALINE))
        events = board.advance_to(random.choice([0, random.uniform(0, 60)]))
        if random.random() < 0.5:
            board.insert(2, random_cell(random, [*HEALTHY_MAH]))
        ends.append([event for event in events + board.advance_to(600) if event.slot == 1][-1])
    states = dict(Counter(end.state for end in ends))
    print(f"alkaline: {states}, the last after {max(end.t_s for end in ends):.0f} s")


if __name__ == "__main__":
    runs = int(sys.argv[1]) if sys.argv[1:] else 2000
    sweep_nickel(runs, float(sys.argv[2]) if sys.argv[2:] else ROOM_C)
    sweep_alkaline(runs)
