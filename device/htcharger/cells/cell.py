"""One model for every kind of cell. docs/simulation.md explains its physics."""

from math import asinh, ceil, exp, tanh

from htcharger.cells.kinds import Barrier, Gassing, Kind

ROOM_C = 25.0
_LONGEST_STEP_S = 6.0
# Water breaks down before a barrier can hold more than this.
_MOST_BARRIER_VOLTS = 0.9
# A limit on the exponent of Tafel's law, for currents that no cell would survive.
_MOST_E_FOLDS = 8.0


class Cell:
    """A cell, or a pack of equal cells in series. Current is positive into it.

    `charge` is a share of the capacity. It passes below 0 and above 1 when the cell is abused.
    `open_volts` is the voltage just after the current stops, before the cell has relaxed.
    """

    def __init__(
        self,
        kind: Kind,
        charge_pct: float,
        capacity_mah: float | None = None,
        series: int = 1,
        ambient_c: float = ROOM_C,
    ) -> None:
        self.kind = kind
        self.capacity_mah = kind.capacity_mah if capacity_mah is None else capacity_mah
        self.series = series
        self.ambient_c = self.temp_c = ambient_c
        self.charge = charge_pct / 100 if kind.always_starts_at is None else kind.always_starts_at
        self.in_mah = self.out_mah = 0.0
        self._amps_at_1c = self.capacity_mah / 1000
        self._cell_ohms = self._usual_ohms = kind.ohms * kind.capacity_mah / self.capacity_mah
        self.ohms = self._cell_ohms * series
        self._step_s, self._lag_shares = 0.0, kind.lag_shares(0.0)
        self._polarisation_amps = kind.polarisation_rate * self.capacity_mah / 1000
        self._c_per_watt = kind.c_per_watt * min(kind.largest_single_mah / self.capacity_mah, 1.0)
        self._surface_lead = 0.0
        self._polarisation_volts = 0.0
        self._barrier_volts = 0.0
        self._recombining_rate = 0.0
        # From -1 after a discharge to 1 after a charge. A cell starts as if used from full.
        self._branch = 2 * exp(min(self.charge - 1, 0.0) / kind.hysteresis_charge) - 1
        self._settle(self._branch * kind.hysteresis_volts)

    @property
    def charge_pct(self) -> float:
        return min(max(self.charge, 0.0), 1.0) * 100

    def volts(self, amps: float) -> float:
        """The voltage at the terminals, the moment that this current flows."""
        return self.open_volts + amps * self.ohms

    def copy(self) -> "Cell":
        twin = object.__new__(Cell)
        twin.__dict__.update(self.__dict__)
        return twin

    def run(self, amps: float, seconds: float) -> None:
        """Pass a steady current for this long."""
        if seconds > _LONGEST_STEP_S:
            steps = ceil(seconds / _LONGEST_STEP_S)
            for _ in range(steps):
                self._step(amps, seconds / steps)
        elif seconds > 0.0:
            self._step(amps, seconds)

    def _step(self, amps: float, seconds: float) -> None:
        """Each lag is solved exactly for a steady current, so a step may last seconds.

        This is the simulation's inner loop. Python is quicker where floats meet only floats.
        """
        kind = self.kind
        if seconds != self._step_s:
            self._step_s, self._lag_shares = seconds, kind.lag_shares(seconds)
        relaxed, diffused, recombined, cooled = self._lag_shares
        hours = seconds / 3600.0
        rate = amps / self._amps_at_1c
        if amps > 0.0:
            self.in_mah += amps * 1000.0 * hours
        else:
            self.out_mah -= amps * 1000.0 * hours

        settled_volts = kind.polarisation_volts * asinh(amps / self._polarisation_amps)
        self._polarisation_volts += (settled_volts - self._polarisation_volts) * relaxed
        if kind.barrier:
            settled_volts = self._settled_barrier_volts(kind.barrier, amps)
            self._barrier_volts += (settled_volts - self._barrier_volts) * relaxed
        switched = 1.0 - exp(-abs(rate) * hours / kind.hysteresis_charge)
        self._branch += ((1.0 if rate > 0.0 else -1.0) - self._branch) * switched
        offset_volts = self._polarisation_volts + self._branch * kind.hysteresis_volts

        lost_rate = 0.0
        if kind.gassing and rate > 0.0:
            lost_rate = self._gassing(kind.gassing, rate, offset_volts, hours, diffused)
        self._recombining_rate += (lost_rate - self._recombining_rate) * recombined
        stored_rate = rate - lost_rate
        self.charge += stored_rate * hours
        if not kind.rest_volts.first_x < self.charge < kind.rest_volts.last_x:
            self.charge = min(max(self.charge, kind.rest_volts.first_x), kind.rest_volts.last_x)
        self._surface_lead += (stored_rate * kind.surface_lead - self._surface_lead) * diffused
        cell_volts = self._settle(offset_volts + self._barrier_volts)

        lost_volts = amps * self._cell_ohms + self._polarisation_volts + self._barrier_volts
        watts = abs(amps * lost_volts) + self._recombining_rate * self._amps_at_1c * cell_volts
        self.temp_c += (self.ambient_c + watts * self._c_per_watt - self.temp_c) * cooled

    def _settle(self, offset_volts: float) -> float:
        """Work out what follows from the charge, and return one cell's open voltage."""
        kind = self.kind
        self._rest_volts, self._rest_slope = kind.rest_volts.at(self.charge + self._surface_lead)
        if kind.ohms_factor:
            self._cell_ohms = self._usual_ohms * kind.ohms_factor.at(self.charge)[0]
            self.ohms = self._cell_ohms * self.series
        volts = self._rest_volts + offset_volts
        volts = volts if volts > 0.0 else 0.0
        self.open_volts = volts * self.series
        return volts

    def _gassing(
        self, gassing: Gassing, rate: float, offset_volts: float, hours: float, diffused: float
    ) -> float:
        """The part of the charging rate that makes gas instead of being stored."""
        onset_volts = gassing.volts - gassing.volts_per_c * (self.temp_c - ROOM_C)
        e_folds = (self._rest_volts + offset_volts - onset_volts) / gassing.e_fold_volts
        lost_rate = exp(e_folds if e_folds < _MOST_E_FOLDS else _MOST_E_FOLDS)
        # Near full, gassing and voltage chase each other faster than a step. Taking the rate at
        # the step's end (linearised backward Euler) keeps them from oscillating.
        feedback = lost_rate * self._rest_slope / gassing.e_fold_volts
        lead_per_rate = hours + self.kind.surface_lead * diffused
        lost_rate += feedback * (rate * lead_per_rate - self._surface_lead * diffused)
        lost_rate = lost_rate / (1.0 + feedback * lead_per_rate) if lost_rate > 0.0 else 0.0
        if rate > gassing.haste_rate:
            haste = min(rate / gassing.haste_rate - 1.0, 1.0)
            lost_rate += (rate - lost_rate) * gassing.haste_share * haste
        return lost_rate

    def _settled_barrier_volts(self, barrier: Barrier, amps: float) -> float:
        ohms = barrier.ohms
        if self.kind.ohms_factor:
            ohms *= self.kind.ohms_factor.at(self.charge)[0]
        if barrier.dissolves_in:
            ohms *= exp(-self.in_mah / self.capacity_mah / barrier.dissolves_in)
        return _MOST_BARRIER_VOLTS * tanh(max(amps, 0.0) * ohms / _MOST_BARRIER_VOLTS)
