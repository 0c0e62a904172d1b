"""The protections. Each trips after its delay, opens its switches, and releases when it is safe."""

from htcharger.boards.ht45f85x0.parameters import Parameters, ticks
from htcharger.boards.ht45f85x0.pins import Levels, Reading, Switches
from htcharger.boards.states import Reason


class Lockout:
    """Says when a current that a voltage protection has cut may flow again.

    A cell's voltage bounces back as soon as its current is cut, so the voltage alone cannot tell.
    The load or charger must be seen to go, or enough must have flowed the other way to let it run
    for `reserve_s`.
    """

    def __init__(self, parameters: Parameters) -> None:
        self._reserve_ticks = ticks(parameters.reserve_s)
        self._amps_by_path: dict[str, float] = {}
        self._reverse_amps = self._reverse_amp_ticks = 0.0
        self._tick = 0

    @property
    def amps(self) -> float:
        """What flowed before the cut, less what has since been unplugged."""
        return sum(self._amps_by_path.values())

    @property
    def may_resume(self) -> bool:
        return self._reverse_amp_ticks >= (self.amps - self._reverse_amps) * self._reserve_ticks

    def update(self, tick: int, is_cut: bool, reverse_amps: float, **amps_by_path: float) -> None:
        if is_cut:
            self._reverse_amp_ticks += self._reverse_amps * (tick - self._tick)
        else:
            self._amps_by_path, self._reverse_amp_ticks = amps_by_path, 0.0
        self._tick, self._reverse_amps = tick, reverse_amps

    def forget(self, path: str) -> None:
        self._amps_by_path.pop(path, None)


class Guard:
    """`due` is the tick at which it will trip or release, if nothing changes before then."""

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
    """`cut_load` outlasts a brown-out, which a heavy load on an empty pack can cause."""

    def __init__(self, parameters: Parameters, cut_load: Lockout) -> None:
        self._cut_load, self._cut_charger = cut_load, Lockout(parameters)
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

        cut_charger, cut_load = self._cut_charger, self._cut_load
        lowest, highest = min(now.cell_volts), max(now.cell_volts)
        load_amps = now.load1_amps + now.load2_amps
        cut_charger.update(tick, self._over.is_tripped, load_amps, charger=now.charge_amps)
        if not levels.charger_in or lowest < limits.under_volts:
            cut_charger.forget("charger")
        is_clear = highest < limits.over_release_volts and cut_charger.may_resume
        self._over.update(tick, highest > limits.over_volts, is_clear, no_charge)

        is_cut = self._under.is_tripped
        cut_load.update(tick, is_cut, now.charge_amps, load1=now.load1_amps, load2=now.load2_amps)
        # A pack that can take no more gets its load back, or each lockout would wait for the other.
        is_charger_cut = self._over.is_tripped and not cut_charger.may_resume
        is_filled = is_charger_cut or (is_full and lowest > limits.recharge_volts)
        is_clear = lowest > limits.under_release_volts and (cut_load.may_resume or is_filled)
        self._under.update(tick, lowest < limits.under_volts, is_clear, no_loads)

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
