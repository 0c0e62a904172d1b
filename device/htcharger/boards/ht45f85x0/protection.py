"""The protections. Each trips after its delay, opens its switches, and lets go when it is safe."""

from htcharger.boards.ht45f85x0.parameters import Parameters, ticks
from htcharger.boards.ht45f85x0.pins import Levels, Reading, Switches
from htcharger.boards.states import Reason


class CutLoad:
    """It outlasts a brown-out, which a heavy load on an empty pack can cause."""

    def __init__(self, parameters: Parameters) -> None:
        self._reserve_ticks = ticks(parameters.reserve_s)
        self._load1_amps = self._load2_amps = self._charge_amps = 0.0
        self._charged_amp_ticks = 0.0
        self._tick = 0

    @property
    def amps(self) -> float:
        """What the loads drew when they were last connected, less any that was unplugged."""
        return self._load1_amps + self._load2_amps

    @property
    def can_be_fed(self) -> bool:
        return self._charged_amp_ticks >= (self.amps - self._charge_amps) * self._reserve_ticks

    def update(self, tick: int, now: Reading, is_cut: bool) -> None:
        if is_cut:
            self._charged_amp_ticks += self._charge_amps * (tick - self._tick)
        else:
            self._load1_amps, self._load2_amps = now.load1_amps, now.load2_amps
            self._charged_amp_ticks = 0.0
        self._tick, self._charge_amps = tick, now.charge_amps

    def forget_load1(self) -> None:
        self._load1_amps = 0.0


class Guard:
    """`due` is the tick at which it will trip or let go, if nothing changes before then."""

    def __init__(self, reason: Reason, opens: Switches, delay_s: float, release_s: float) -> None:
        self.reason = reason
        self.opens = opens
        self.is_tripped = False
        self.due: int | None = None
        self._delay_ticks = ticks(delay_s)
        self._release_ticks = ticks(release_s)

    def update(self, tick: int, is_beyond: bool, is_clear: bool, at_once: bool = False) -> None:
        if not (is_clear if self.is_tripped else is_beyond):
            self.due = None
            return
        if self.due is None:
            delay_ticks = 0 if at_once else self._delay_ticks
            self.due = tick + (self._release_ticks if self.is_tripped else delay_ticks)
        if tick >= self.due:
            self.is_tripped, self.due = not self.is_tripped, None

    def reset(self) -> None:
        self.is_tripped, self.due = False, None


class Protection:
    def __init__(self, parameters: Parameters, cut_load: CutLoad) -> None:
        self._cut_load = cut_load
        self._limits = limits = parameters
        charge, load1, load2 = Switches(charge=True), Switches(load1=True), Switches(load2=True)
        loads = Switches(load1=True, load2=True)
        load1_release_s = limits.release_s if limits.jp1 else limits.retry_s
        by_voltage = limits.voltage_delay_s, limits.release_s
        by_temperature = limits.temperature_delay_s, limits.release_s
        current_s = limits.current_delay_s

        self._short = Guard(Reason.SHORT_CIRCUIT, loads, 0, load1_release_s)
        self._load1 = Guard(Reason.DISCHARGE_OVER_CURRENT, load1, current_s, load1_release_s)
        self._load2 = Guard(Reason.DISCHARGE_OVER_CURRENT, load2, current_s, limits.retry_s)
        self._charge = Guard(Reason.CHARGE_OVER_CURRENT, charge, current_s, limits.release_s)
        self._charger = Guard(Reason.CHARGER_VOLTAGE, charge, *by_voltage)
        self._hot_loads = Guard(Reason.OVER_TEMPERATURE, loads, *by_temperature)
        self._cold_loads = Guard(Reason.UNDER_TEMPERATURE, loads, *by_temperature)
        self._hot_charge = Guard(Reason.OVER_TEMPERATURE, charge, *by_temperature)
        self._cold_charge = Guard(Reason.UNDER_TEMPERATURE, charge, *by_temperature)
        self._over = Guard(Reason.OVER_VOLTAGE, charge, *by_voltage)
        self._under = Guard(Reason.UNDER_VOLTAGE, loads, *by_voltage)
        self._under.is_tripped = cut_load.amps > 0  # as after a brown-out
        self._most_urgent_first = (
            *(self._short, self._load1, self._load2, self._charge, self._charger),
            *(self._hot_loads, self._cold_loads, self._hot_charge, self._cold_charge),
            *(self._over, self._under),
        )
        self.tripped: list[Guard] = []
        self.due: int | None = None

    def judge(
        self,
        tick: int,
        now: Reading,
        levels: Levels,
        closed: Switches,
        *,
        is_shorted: bool,
        is_full: bool,
    ) -> None:
        """A delay rides out a glitch in a path that conducts. An open path needs none."""
        limits, temp_c = self._limits, now.temp_c
        no_charge, no_loads = not closed.charge, not (closed.load1 or closed.load2)
        no_load1 = not levels.load_in

        self._short.update(tick, is_shorted, no_load1)
        self._load1.update(tick, now.load1_amps > limits.load1_most_amps, no_load1)
        self._load2.update(tick, now.load2_amps > limits.load2_most_amps, True)
        self._charge.update(tick, now.charge_amps > limits.charge_most_amps, not levels.charger_in)

        volts = max(now.cell_volts)
        is_clear = volts < limits.over_release_volts
        self._over.update(tick, volts > limits.over_volts, is_clear, no_charge)
        volts = min(now.cell_volts)
        self._cut_load.update(tick, now, self._under.is_tripped)
        is_filled = is_full and volts > limits.recharge_volts
        is_clear = volts > limits.under_release_volts and (self._cut_load.can_be_fed or is_filled)
        self._under.update(tick, volts < limits.under_volts, is_clear, no_loads)

        above, below = temp_c - limits.discharge_most_c, limits.discharge_least_c - temp_c
        self._hot_loads.update(tick, above > 0, above < -limits.release_c, no_loads)
        self._cold_loads.update(tick, below > 0, below < -limits.release_c, no_loads)

        if levels.charger_in:
            above, below = temp_c - limits.charge_most_c, limits.charge_least_c - temp_c
            self._hot_charge.update(tick, above > 0, above < -limits.release_c, no_charge)
            self._cold_charge.update(tick, below > 0, below < -limits.release_c, no_charge)
            is_wrong = not (
                now.pack_volts - limits.charger_below_volts
                <= now.charger_volts
                <= limits.charger_most_volts * len(now.cell_volts)
            )
            self._charger.update(tick, is_wrong, not is_wrong, no_charge)
        else:
            for guard in (self._hot_charge, self._cold_charge, self._charger):
                guard.reset()

        guards = self._most_urgent_first
        self.tripped = [guard for guard in guards if guard.is_tripped]
        self.due = min([guard.due for guard in guards if guard.due is not None], default=None)

    def allow(self, wanted: Switches) -> Switches:
        for guard in self.tripped:
            wanted = Switches(
                *(on and not off for on, off in zip(wanted, guard.opens, strict=True))
            )
        return wanted
