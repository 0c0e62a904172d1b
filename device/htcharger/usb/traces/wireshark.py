"""A capture in pcap or pcapng, as Wireshark, tcpdump and USBPcap save it. dpkt unpacks it."""

import struct
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple

from dpkt import UnpackError, pcap, pcapng

from htcharger.errors import UserError
from htcharger.usb.traces.devices import Device, Packet
from htcharger.usb.traces.transfer import LINK_TYPES, read_transfer

_LARGEST_PACKET = 2**27  # Wireshark's own limit for USB
_LARGEST_DESCRIPTION = 2**16
_LATEST_S = 1e10
_SECTION = pcapng.PCAPNG_BT_SHB.to_bytes(4)
_LITTLE_ENDIAN = pcapng.BYTE_ORDER_MAGIC.to_bytes(4, "little")
_SMALLEST_BLOCK = 12
_PACKET_BLOCKS = {"<": pcapng.EnhancedPacketBlockLE, ">": pcapng.EnhancedPacketBlock}
_INTERFACE_BLOCKS = {"<": pcapng.InterfaceDescriptionBlockLE, ">": pcapng.InterfaceDescriptionBlock}


class _Frame(NamedTuple):
    link_type: int
    t_s: float
    frame: bytes


class _Interface(NamedTuple):
    link_type: int
    ticks_per_s: int
    offset_s: int


class _WholeReads:
    """dpkt reads any length that a file names, and takes a short read for a whole one."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _LARGEST_PACKET:
            raise ValueError("an impossible length")
        if len(data := self._file.read(size)) < size:
            raise EOFError
        return data


def read_capture(file: BinaryIO, name: str) -> Iterator[Packet]:
    """Times count from 1970. A cut-off last packet is passed over."""
    is_pcapng = file.read(len(_SECTION)) == _SECTION
    file.seek(0)
    packets = (_pcapng_packets if is_pcapng else _pcap_packets)(_WholeReads(file))
    ids: dict[str, tuple[int, int]] = {}
    count, has_usb = 0, False
    try:
        for link_type, t_s, frame in packets:
            if not 0 <= t_s < _LATEST_S:
                raise ValueError("an impossible time")
            count += 1
            has_usb |= link_type in LINK_TYPES
            if transfer := read_transfer(link_type, frame):
                place = f"{transfer.bus}.{transfer.address}"
                if transfer.report:
                    yield Packet(Device(place, ids.get(place)), t_s, transfer.report)
                elif transfer.ids:
                    ids[place] = transfer.ids
    except EOFError:
        pass
    except (UnpackError, struct.error, ValueError, IndexError) as error:
        raise UserError(
            f"{name} is damaged at packet {count + 1}. Wireshark can save the packets before it."
        ) from error
    if count and not has_usb:
        raise UserError(
            f"{name} is not a capture of USB in a supported form. Capture on usbmon (Linux), "
            "USBPcap (Windows) or an XHC interface (macOS)."
        )


def _pcap_packets(file: _WholeReads) -> Iterator[_Frame]:
    reader = pcap.Reader(file)
    for t_s, frame in reader:
        yield _Frame(reader.datalink(), float(t_s), frame)


def _pcapng_packets(file: _WholeReads) -> Iterator[_Frame]:
    """dpkt's own reader takes every packet for one of the first interface, so this has a loop."""
    order = "<"
    interfaces: list[_Interface] = []
    while True:
        block = file.read(_SMALLEST_BLOCK)
        if block.startswith(_SECTION):
            order, interfaces = "<" if block.endswith(_LITTLE_ENDIAN) else ">", []
        kind, size = struct.unpack_from(f"{order}II", block)
        block += file.read(size - _SMALLEST_BLOCK)
        if block[-4:] != block[4:8]:
            raise ValueError("a block's two lengths differ")
        if kind == pcapng.PCAPNG_BT_IDB:
            interfaces.append(_interface(block[:_LARGEST_DESCRIPTION], order))
        elif kind == pcapng.PCAPNG_BT_EPB:
            packet: Any = _PACKET_BLOCKS[order]()
            packet.unpack_hdr(block)  # its options are of no use here, and slow to unpack
            link_type, ticks_per_s, offset_s = interfaces[packet.iface_id]
            t_s = offset_s + (packet.ts_high << 32 | packet.ts_low) / ticks_per_s
            yield _Frame(link_type, t_s, block[packet.__hdr_len__ - 4 :][: packet.caplen])


def _interface(block: bytes, order: str) -> _Interface:
    described = _INTERFACE_BLOCKS[order](block)
    options = {option.code: option.data for option in described.opts}
    (resolution,) = options.get(pcapng.PCAPNG_OPT_IF_TSRESOL, [6])
    (offset_s,) = struct.unpack(f"{order}q", options.get(pcapng.PCAPNG_OPT_IF_TSOFFSET, bytes(8)))
    is_binary, exponent = divmod(resolution, 0x80)
    return _Interface(described.linktype, (2 if is_binary else 10) ** exponent, offset_s)
