"""The formats of seismic networks, each recognised by its content."""

from collections.abc import Callable, Sequence
from functools import partial

from seisrel.motions._networks import cosmos, csmip, esm, geonet, knet, miniseed, national, sac, smc
from seisrel.motions._networks.channel import Channel
from seisrel.motions._networks.lines import Lines

Reader = Callable[[], list[Channel]]

_HEADER_LINES = 80
# GeoNet's files open with the same words as CSMIP's, so they are tried first.
_TEXT_FORMATS = (
    (esm.recognises, esm.parse),
    (knet.recognises, knet.parse),
    (cosmos.recognises, cosmos.parse),
    (smc.recognises, smc.parse),
    (geonet.recognises, geonet.parse),
    (csmip.recognises, csmip.parse),
    (national.is_afad, national.parse_afad),
    (national.is_asa, national.parse_asa),
    (national.is_cwb, national.parse_cwb),
    (national.is_pesmos, national.parse_pesmos),
    (national.is_bhrc, national.refuse_bhrc),
)


def binary_reader(data: bytes, units: str | None) -> Reader | None:
    if miniseed.recognises(data):
        return partial(miniseed.parse, data, units)
    if sac.recognises(data):
        return partial(sac.parse, data, units)
    return text_reader(lines) if (lines := smc.lines_with_nulls(data)) else None


def text_reader(text: Sequence[str]) -> Reader | None:
    lines = Lines(text)
    head = lines.peek(_HEADER_LINES)
    for recognises, parse in _TEXT_FORMATS:
        if head and recognises(head):
            return partial(parse, lines)
    return None
