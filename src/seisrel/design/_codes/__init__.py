"""The design codes. Each module here offers its own as `CODES`, and needs no registering."""

import importlib
import pkgutil

from seisrel.design._code import Code
from seisrel.errors import InputError
from seisrel.motions import TargetSpectrum


def find_code(name: str) -> Code:
    codes: dict[str, Code] = {
        code.name: code
        for module in pkgutil.iter_modules(__path__)
        for code in importlib.import_module(f"{__name__}.{module.name}").CODES
    }
    if name not in codes:
        raise InputError(f"there is no code '{name}'; use one of: {', '.join(codes)}")
    return codes[name]


def code_spectrum(code: str, soil: str) -> TargetSpectrum:
    """A design code's elastic response spectrum, for a peak ground acceleration of 1 g.

    Parameters
    ----------
    code
        "IS1893:2002" or "IS1893:2016".
    soil
        "rock", "medium" or "soft".

    Returns
    -------
    TargetSpectrum
        Spectral acceleration in g at 5% damping, from 0 to 4 s. No zone, importance or response
        reduction factor is applied.

    Raises
    ------
    InputError
        If the code or the soil is unknown, or the code has no spectrum.

    References
    ----------
    IS 1893 (Part 1):2002 cl. 6.4.5, and 2016 cl. 6.4.2.
    """
    return find_code(code).spectrum(soil)
