"""Figures read from measured logs: the sample data of GNU DataExplorer.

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
    """The mean of the log. The MC3000 pauses to read, so that is 5 % under its setting."""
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
    """The curves of one cell or the mean of several, and each cell's own figures."""

    charge: Charge
    discharge_amps: float
    discharge_mv: tuple[int, ...]
    """At `DISCHARGE_AT_PCT` of the capacity."""
    peak_s_by_mah: dict[int, int]

    @property
    def capacity_mah(self):
        return float(np.mean(list(self.peak_s_by_mah)))


AA = Cells(
    Charge(0.948, 7344, (1170, 1262, 1280, 1300, 1325, 1349, 1361, 1369, 1375, 1383, 1394, 1402,
                         1414, 1430, 1462, 1508, 1526, 1529, 1527)),
    0.5,
    (1338, 1236, 1223, 1218, 1212, 1206, 1196, 1184, 1162, 1106),
    {1831: 7355, 1817: 7295, 1835: 7348, 1842: 7378},
)
AAA = Cells(
    Charge(0.455, 5194, (1218, 1260, 1274, 1301, 1324, 1352, 1369, 1381, 1391, 1403, 1418, 1428,
                         1443, 1466, 1501, 1536, 1546, 1547, 1546)),
    0.24,
    (1341, 1271, 1246, 1238, 1232, 1225, 1216, 1202, 1169, 1099),
    {604: 4982, 607: 5025, 594: 4932, 708: 5835},
)
ENELOOP_AT_0_3C = Cells(
    Charge(0.581, 12_364, (1119, 1211, 1228, 1264, 1305, 1342, 1357, 1366, 1374, 1383, 1395, 1402,
                           1415, 1431, 1462, 1516, 1539, 1543, 1540)),
    0.483,
    (1393, 1295, 1262, 1253, 1244, 1234, 1224, 1210, 1185, 1126),
    {2010: 12_364},
)
NICD = Cells(
    Charge(0.948, 4313, (1190, 1235, 1251, 1280, 1310, 1344, 1359, 1375, 1395, 1408, 1434, 1446,
                         1472, 1498, 1524, 1549, 1554, 1562, 1558)),
    0.997,
    (1231, 1148, 1110, 1094, 1084, 1071, 1058, 1045, 1025, 977),
    {992: 4313},
)
# Single AA cells that the model was not fitted to, by capacity in mAh.
HELD_OUT = {
    1691: Charge(0.581, 10_694, (1159, 1219, 1239, 1273, 1302, 1332, 1352, 1363, 1375, 1384, 1401,
                                 1413, 1432, 1461, 1500, 1539, 1548, 1548, 1547)),
    1483: Charge(0.948, 5990, (1218, 1240, 1253, 1278, 1304, 1335, 1353, 1365, 1375, 1385, 1399,
                               1409, 1425, 1449, 1483, 1518, 1529, 1532, 1530)),
    1565: Charge(0.949, 6225, (1200, 1225, 1240, 1270, 1300, 1334, 1352, 1365, 1375, 1386, 1401,
                               1412, 1427, 1450, 1486, 1527, 1541, 1544, 1542)),
}
# A pack of 1,632 mAh at 0.5 A, by seconds after its peak.
SUB_C_FALL_MV = {900: 11, 1800: 29, 2700: 47}
PACK_AT_0_3C = Charge(0.5, 15_418, (877, 1163, 1212, 1264, 1307, 1347, 1364, 1378, 1386, 1393, 1401,
                                    1406, 1414, 1426, 1448, 1482, 1494, 1496, 1493, 1488, 1481))
PACK_AT_C_20 = Charge(0.105, 62_566, (1235, 1279, 1296, 1327, 1352, 1374, 1386, 1393, 1398, 1404,
                                      1410, 1415, 1421, 1430, 1444, 1455, 1458, 1458, 1458, 1458,
                                      1457, 1456))
# fmt: on
