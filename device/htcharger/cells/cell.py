"""One model for every kind of cell. docs/simulation.md explains its physics."""

from math import asinh, ceil, exp, tanh

from htcharger.cells.kind import Kind

ROOM_C = 25.0
_LONGEST_STEP_S = 6.0
# Water breaks down before a barrier can hold more than this.
_MOST_BARRIER_VOLTS = 0.9
# A limit on the exponent of Tafel's law, for currents that no cell would survive.
_MOST_GASSING_E_FOLDS = 8.0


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
        self._surface_lead = 0.0
        self._polarisation_volts = 0.0
        self._barrier_volts = 0.0
        self._recombining_rate = 0.0
        # From -1 after a discharge to 1 after a charge. A cell starts as if used from full.
        self._branch = 2 * exp(min(self.charge - 1, 0.0) / kind.hysteresis_charge) - 1
        self._rest_volts, self._rest_slope = kind.rest_volts.at(self.charge)
        self._cell_ohms = self._ohms_now()
        self.open_volts = max(self._rest_volts + self._branch * kind.hysteresis_volts, 0.0) * series

    @property
    def charge_pct(self) -> float:
        return min(max(self.charge, 0.0), 1.0) * 100

    @property
    def ohms(self) -> float:
        return self._cell_ohms * self.series

    def volts(self, amps: float) -> float:
        """The voltage at the terminals, the moment that this current flows."""
        return self.open_volts + amps * self._cell_ohms * self.series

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
        elif seconds > 0:
            self._step(amps, seconds)

    def _ohms_now(self) -> float:
        return self.kind.ohms.at(self.charge)[0] * self.kind.capacity_mah / self.capacity_mah

    def _step(self, amps: float, seconds: float) -> None:
        """Each lag is solved exactly for a steady current, so a step may last seconds."""
        kind = self.kind
        hours = seconds / 3600
        rate = amps * 1000 / self.capacity_mah
        if amps > 0:
            self.in_mah += amps * 1000 * hours
        else:
            self.out_mah -= amps * 1000 * hours

        relaxed = 1 - exp(-seconds / kind.polarisation_s)
        settled_volts = kind.polarisation_volts * asinh(rate / kind.polarisation_rate)
        self._polarisation_volts += (settled_volts - self._polarisation_volts) * relaxed
        if kind.barrier:
            times_ohms = kind.barrier.times_ohms
            if kind.barrier.dissolves_in:
                times_ohms *= exp(-self.in_mah / self.capacity_mah / kind.barrier.dissolves_in)
            ohmic_volts = max(amps, 0.0) * self._cell_ohms * times_ohms
            settled_volts = _MOST_BARRIER_VOLTS * tanh(ohmic_volts / _MOST_BARRIER_VOLTS)
            self._barrier_volts += (settled_volts - self._barrier_volts) * relaxed
        if rate:
            switched = 1 - exp(-abs(rate) * hours / kind.hysteresis_charge)
            self._branch += ((1.0 if rate > 0 else -1.0) - self._branch) * switched
        offset_volts = self._polarisation_volts + self._branch * kind.hysteresis_volts

        diffused = 1 - exp(-seconds / kind.diffusion_s)
        gassing_rate = 0.0
        gassing = kind.gassing
        if gassing and rate > 0:
            onset_volts = gassing.volts - gassing.volts_per_c * (self.temp_c - ROOM_C)
            e_folds = (self._rest_volts + offset_volts - onset_volts) / gassing.e_fold_volts
            gassing_rate = exp(min(e_folds, _MOST_GASSING_E_FOLDS))
            # Near full, gassing and voltage chase each other faster than a step. Taking the rate
            # at the step's end (linearised backward Euler) keeps them from oscillating.
            feedback = gassing_rate * self._rest_slope / gassing.e_fold_volts
            lead_per_rate = hours + kind.surface_lead * diffused
            gassing_rate += feedback * (rate * lead_per_rate - self._surface_lead * diffused)
            gassing_rate = max(gassing_rate / (1 + feedback * lead_per_rate), 0.0)
        if gassing:
            recombined = 1 - exp(-seconds / gassing.recombination_s)
            self._recombining_rate += (gassing_rate - self._recombining_rate) * recombined
        stored_rate = rate - gassing_rate
        table = kind.rest_volts
        self.charge = min(max(self.charge + stored_rate * hours, table.first_x), table.last_x)
        self._surface_lead += (stored_rate * kind.surface_lead - self._surface_lead) * diffused

        self._rest_volts, self._rest_slope = table.at(self.charge + self._surface_lead)
        self._cell_ohms = self._ohms_now()
        cell_volts = max(self._rest_volts + offset_volts + self._barrier_volts, 0.0)
        self.open_volts = cell_volts * self.series

        lost_volts = amps * self._cell_ohms + self._polarisation_volts + self._barrier_volts
        recombining_amps = self._recombining_rate * self.capacity_mah / 1000
        watts = abs(amps * lost_volts) + recombining_amps * cell_volts
        cooled = 1 - exp(-seconds / (kind.joules_per_c * kind.c_per_watt))
        self.temp_c += (self.ambient_c + watts * kind.c_per_watt - self.temp_c) * cooled
