"""Check this computer and the charger, and say how to fix any problem.

The exit status is 1 if a check failed. Warnings do not change it.
"""

import argparse

from chargemon.cli.options import (
    add_json_option,
    chosen_mv_per_count,
    print_json,
)
from chargemon.cli.source_options import add_source_options, chosen_source
from chargemon.desktop.doctor import Doctor, Finding, Grade, describe_system
from chargemon.desktop.qt_check import exiting_on_interrupt

EXAMPLES = """
chargemon doctor
chargemon doctor --source usbip://127.0.0.1 --json
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add_json_option(parser)


def run(args: argparse.Namespace) -> int:
    uses_hid = (args.source or "hid").strip().lower().startswith("hid")
    doctor = Doctor(lambda: chosen_source(args), uses_hid, chosen_mv_per_count(args))
    system = describe_system()
    with exiting_on_interrupt():  # it loads Qt
        findings = list(doctor.findings())
    sample = [
        {"port": port, "t_s": round(packet.t_s - packets[0].t_s, 3), "report": packet.data.hex()}
        for port, packets in doctor.samples.items()
        for packet in packets
    ]
    if args.json:
        print_json(
            {"system": system, "findings": [one._asdict() for one in findings], "sample": sample}
        )
    else:
        print(system, "", *map(Finding.as_lines, findings), sep="\n")
        if sample:
            print("\nRaw sample, for a bug report:")
        for one in sample:
            print(f"{one['port']}  {one['t_s']:6.3f} s  {one['report']}")
    return int(any(finding.verdict is Grade.FAILED for finding in findings))
