"""Ground-motion records: readers, suites, response spectra, intensity measures and matching."""

from seisrel.motions._files import RecordFolder, read_folder, read_records, write_record
from seisrel.motions._intensity import (
    arias_intensity_m_s,
    intensity,
    pga_g,
    pgv_m_s,
    significant_duration_s,
    spectrum_g,
)
from seisrel.motions._matching import match_spectrum, spectral_misfit
from seisrel.motions._pair import Motion, RecordPair, pair_records
from seisrel.motions._record import Record
from seisrel.motions._suites import load_suite
from seisrel.motions._target import TargetSpectrum, read_spectrum

__all__ = [
    "Motion",
    "Record",
    "RecordFolder",
    "RecordPair",
    "TargetSpectrum",
    "arias_intensity_m_s",
    "intensity",
    "load_suite",
    "match_spectrum",
    "pair_records",
    "pga_g",
    "pgv_m_s",
    "read_folder",
    "read_records",
    "read_spectrum",
    "significant_duration_s",
    "spectral_misfit",
    "spectrum_g",
    "write_record",
]
