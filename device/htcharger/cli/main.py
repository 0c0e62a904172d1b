"""The vcharger command."""

from collections.abc import Sequence

from htcharger.support.program import Program

PROGRAM = Program(
    name="vcharger",
    description="Holtek's HT82A620R USB charger in software: simulated cells, board and\n"
    "firmware behind a USB/IP server.",
    examples="""
vcharger serve --speed 60        export a charger on 127.0.0.1:3240
sudo vcharger attach             plug it into this machine's kernel
vcharger run -- ./my-monitor     give one program a charger, with no root
vcharger simulate default        run a whole charge, with no USB
""",
    package="htcharger.cli",
    verbs={
        "serve": "export virtual chargers over USB/IP",
        "run": "run a program that then finds a charger plugged in, with no root",
        "attach": "plug a served charger into this Linux kernel",
        "detach": "undo attach",
        "ctl": "act on a running server, or show its state",
        "simulate": "run a scenario as fast as possible, with no USB",
        "scenarios": "list the shipped scenarios",
        "detect": "run the end-of-charge rules on a measured log",
        "boards": "list the boards and their parameters",
        "design": "work out a board's component values",
    },
)


def main(argv: Sequence[str] | None = None) -> int:
    return PROGRAM.run(argv)
