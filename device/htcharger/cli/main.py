"""The vcharger command."""

from collections.abc import Sequence

from htcharger.support.program import Program

PROGRAM = Program(
    name="vcharger",
    description="Holtek's HT82A620R USB charger in software. It simulates the cells, the\n"
    "board and the firmware, and serves the charger over USB/IP.",
    examples="""
vcharger serve --speed 60        serve a charger on 127.0.0.1:3240
sudo vcharger attach             plug it into this machine's kernel
vcharger run -- ./my-monitor     give one program a charger, with no root
vcharger simulate default        run a whole charge, with no USB
""",
    package="htcharger.cli",
    verbs={
        "serve": "serve virtual chargers over USB/IP",
        "run": "run a program with a virtual charger plugged in; needs no root",
        "attach": "plug a served charger into this Linux kernel",
        "detach": "unplug a charger that attach plugged in",
        "ctl": "control a served charger, or show its state",
        "simulate": "run a scenario as fast as possible, with no USB",
        "scenarios": "list the shipped scenarios",
        "detect": "find where the charger would stop a charge that you logged",
        "boards": "list the boards and their parameters",
        "design": "work out a board's component values",
    },
)


def main(argv: Sequence[str] | None = None) -> int:
    return PROGRAM.run(argv)
