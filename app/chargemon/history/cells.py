"""The cells that the user has named: their charges, their capacities and which of them match."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import pairwise, product
from typing import Any, NamedTuple

from chargemon.history.charge import Charge
from chargemon.history.rows import moment, number, text
from chargemon.history.store import Store, plain_text
from htcharger.errors import UserError
from htcharger.protocol.report import Size

LONGEST_NAME = 60
RATED_MAH_LIMITS = (50, 20_000)
WORN_BELOW_PERCENT = 80
WIDEST_PAIR_PERCENT = 10
_MOVE_SEEMS_TO_OVERLAP = timedelta(seconds=5)
# Besides the format characters, these draw nothing: a joiner, Hangul's fillers and the selectors.
_UNSEEN = re.compile("[\u034f\u115f\u1160\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")


class CapacityTest(NamedTuple):
    time: datetime
    mah: float
    charge_id: int


class Cell(NamedTuple):
    name: str
    size: Size | None = None
    rated_mah: int | None = None
    charge_count: int = 0
    last_used: datetime | None = None
    tests: Sequence[CapacityTest] = ()
    """Oldest first."""

    @property
    def measured_mah(self) -> float | None:
        return self.tests[-1].mah if self.tests else None

    @property
    def health_percent(self) -> float | None:
        return self.health_at(self.tests[-1]) if self.tests else None

    @property
    def is_worn(self) -> bool:
        return is_worn(self.health_percent)

    def health_at(self, test: CapacityTest) -> float | None:
        return health_percent(test.mah, self.rated_mah)


class Pair(NamedTuple):
    weaker: Cell
    stronger: Cell
    difference_percent: float


def health_percent(measured_mah: float, rated_mah: int | None) -> float | None:
    return 100 * measured_mah / rated_mah if rated_mah else None


def is_worn(health: float | None) -> bool:
    return health is not None and round(health) < WORN_BELOW_PERCENT


def all_cells(store: Store) -> list[Cell]:
    return sorted(_read(store, "1", []), key=lambda cell: cell.name.casefold())


def find_cell(store: Store, name: str) -> Cell:
    if known := known_name(store, name):
        return _read(store, "name = ?", [known])[0]
    raise UserError(
        f'There is no cell "{name}". '
        "See 'chargemon cells list', or add it with 'chargemon cells add'."
    )


def save_cell(store: Store, cell: Cell, old_name: str | None = None) -> str:
    """Add a cell, or change the one that had `old_name`. Returns the name as it is stored."""
    name = plain_text(cell.name, "cell's name", LONGEST_NAME)
    if not _look(name):
        raise UserError("A cell needs a name. Use what you write on it, such as A1.")
    least, most = RATED_MAH_LIMITS
    if cell.rated_mah is not None and not least <= cell.rated_mah <= most:
        raise UserError(f"A rating is from {least} to {most} mAh. Give the one on the cell.")
    with store.transaction():
        if (known := known_name(store, name)) and known != old_name:
            raise UserError(f'There is a cell "{known}" already. Choose another name.')
        values = [name, cell.size, cell.rated_mah]
        if old_name is None:
            store.execute("INSERT INTO cells VALUES (?, ?, ?)", values)
        else:
            change = "UPDATE cells SET name = ?, size = ?, rated_mah = ? WHERE name = ?"
            store.execute(change, [*values, old_name])
            _settle_size(store, name)
    return name


def remove_cell(store: Store, name: str) -> None:
    """Its charges stay, with no cell."""
    with store.transaction():
        store.execute("DELETE FROM cells WHERE name = ?", [find_cell(store, name).name])


def assign(store: Store, name: str | None, charge_ids: Iterable[int]) -> None:
    """Say which cell these charges were of, for all of them or none. None takes that back."""
    with store.transaction():
        known = None if name is None else find_cell(store, name).name
        charges = list(map(store.charge, charge_ids))
        for charge in charges:
            store.execute("UPDATE charges SET cell = ? WHERE id = ?", [known, charge.id])
        if known:
            _settle_size(store, known)
            _check_one_place(store, known, charges)


def are_side_by_side(one: Charge, other: Charge) -> bool:
    """Whether these were in different slots at the same time, and so were of different cells."""
    if (one.port, one.slot) == (other.port, other.slot):
        return False
    shared = min(one.last_seen.time, other.last_seen.time) - max(one.started, other.started)
    return shared > _MOVE_SEEMS_TO_OVERLAP or (
        one.port == other.port and one.in_slot and other.in_slot
    )


def best_pairs(cells: Iterable[Cell]) -> list[Pair]:
    """The closest two measured cells of one size make a pair, then the closest two of the rest."""
    left = sorted((c for c in cells if c.tests), key=lambda c: (c.size or "", c.tests[-1].mah))
    pairs = []
    while neighbours := [
        (100 * (1 - one.tests[-1].mah / two.tests[-1].mah), place)
        for place, (one, two) in enumerate(pairwise(left))
        if one.size is two.size
    ]:
        difference_percent, place = min(neighbours)
        if difference_percent > WIDEST_PAIR_PERCENT:
            break
        pairs.append(Pair(left.pop(place), left.pop(place), difference_percent))
    return pairs


def _check_one_place(store: Store, name: str, charges: Iterable[Charge]) -> None:
    ids = store.read(lambda row: row[0], "SELECT id FROM charges WHERE cell = ?", [name])
    for charge, other in product(charges, store.find(ids)):
        if are_side_by_side(charge, other):
            raise UserError(
                f'"{name}" cannot be in two slots at once: charge {other.id} has it in '
                f"Battery{other.slot} at that time. If that is wrong, take the name off it first."
            )


def _settle_size(store: Store, name: str) -> None:
    """A cell takes its size from its first charge, and all its charges must be of that size."""
    first_size = "SELECT size FROM charges WHERE cell = name AND size NOT NULL ORDER BY id"
    store.execute(f"UPDATE cells SET size = coalesce(size, ({first_size})) WHERE name = ?", [name])
    for charge_id, seen, size in store.execute(
        "SELECT id, charges.size, cells.size FROM charges JOIN cells ON cell = name"
        " WHERE name = ? AND charges.size != cells.size",
        [name],
    ):
        raise UserError(
            f'Charge {charge_id} was of an {seen} cell, but the size of "{name}" is {size}.'
        )


def known_name(store: Store, typed: str) -> str | None:
    """The stored name that looks like this one. An older history may have several."""
    typed = " ".join(typed.split())
    names = store.read(lambda row: text(row[0]), "SELECT name FROM cells ORDER BY rowid")
    wanted = _look(typed)
    alike = [name for name in names if _look(name) == wanted]
    return max(alike, key=lambda name: name.casefold() == typed.casefold(), default=None)


def _look(name: str) -> str:
    """Letter case, the width of letters and invisible characters do not tell names apart."""
    plain = _UNSEEN.sub("", unicodedata.normalize("NFKD", name)).casefold()
    seen = "".join(char for char in plain if unicodedata.category(char) != "Cf")
    return " ".join(unicodedata.normalize("NFKD", seen).split())


def _read(store: Store, condition: str, values: Sequence[object]) -> list[Cell]:
    def test_of(row: Sequence[Any]) -> tuple[str, CapacityTest]:
        name, started, at_s, mah, charge_id = row
        time = moment(started) + timedelta(seconds=number(at_s))
        return name, CapacityTest(time, number(mah), charge_id)

    def cell_of(row: Sequence[Any]) -> Cell:
        name, size, rated_mah, count, last_started = row
        last_used = moment(last_started) if count else None
        rated_mah = rated_mah and number(rated_mah)
        return Cell(
            text(name), size and Size(size), rated_mah, count, last_used, sorted(tests[name])
        )

    tests = defaultdict(list)
    for name, test in store.read(
        test_of,
        "SELECT name, started, at_s, mah, id FROM cells JOIN charges ON cell = name"
        f" JOIN measurements ON charge_id = id WHERE {condition}",
        values,
    ):
        tests[name].append(test)
    return store.read(
        cell_of,
        "SELECT name, cells.size, rated_mah, count(id), max(started)"
        f" FROM cells LEFT JOIN charges ON cell = name WHERE {condition} GROUP BY name",
        values,
    )
