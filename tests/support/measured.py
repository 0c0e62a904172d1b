"""Figures read from measured NiMH logs: the sample data of GNU DataExplorer.

docs/simulation.md describes the logs and credits them.
"""

from typing import NamedTuple

import numpy as np

from htcharger.cells.spline import Spline

# fmt: off
CHARGE_AT_PCT = (0, 1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 75, 80, 85, 90, 95, 98, 100, 102, 104, 106,
                 110)
DISCHARGE_AT_PCT = range(5, 100, 10)


class Charge(NamedTuple):
    amps: float
    peak_s: float
    mv: tuple[int, ...]
    """At `CHARGE_AT_PCT` of the time to peak, for as long as the log lasts."""

    @property
    def times(self):
        return np.array(CHARGE_AT_PCT[: len(self.mv)]) / 100 * self.peak_s

    def volts(self, times):
        curve = Spline(dict(zip(self.times.tolist(), self.mv, strict=True)))
        return np.array([curve.at(t_s)[0] for t_s in times]) / 1000


class Cells(NamedTuple):
    """The mean curves of four cells, and each one's own figures."""

    charge: Charge
    discharge_amps: float
    discharge_mv: tuple[int, ...]
    """At `DISCHARGE_AT_PCT` of the capacity."""
    peak_s_by_mah: dict[int, int]

    @property
    def capacity_mah(self):
        return float(np.mean(list(self.peak_s_by_mah)))


AA = Cells(
    Charge(1.0, 7344, (1170, 1262, 1280, 1300, 1325, 1349, 1361, 1369, 1375, 1383, 1394, 1402,
                       1414, 1430, 1462, 1508, 1526, 1529, 1527)),
    0.5,
    (1338, 1236, 1223, 1218, 1212, 1206, 1196, 1184, 1162, 1106),
    {1831: 7355, 1817: 7295, 1835: 7348, 1842: 7378},
)
AAA = Cells(
    Charge(0.48, 5194, (1218, 1260, 1274, 1301, 1324, 1352, 1369, 1381, 1391, 1403, 1418, 1428,
                        1443, 1466, 1501, 1536, 1546, 1547, 1546)),
    0.24,
    (1341, 1271, 1246, 1238, 1232, 1225, 1216, 1202, 1169, 1099),
    {604: 4982, 607: 5025, 594: 4932, 708: 5835},
)
PACK_AT_0_3C = Charge(0.5, 15_418, (877, 1163, 1212, 1264, 1307, 1347, 1364, 1378, 1386, 1393, 1401,
                                    1406, 1414, 1426, 1448, 1482, 1494, 1496, 1493, 1488, 1481))
PACK_AT_C_20 = Charge(0.105, 62_566, (1235, 1279, 1296, 1327, 1352, 1374, 1386, 1393, 1398, 1404,
                                      1410, 1415, 1421, 1430, 1444, 1455, 1458, 1458, 1458, 1458,
                                      1457, 1456))
# fmt: on
