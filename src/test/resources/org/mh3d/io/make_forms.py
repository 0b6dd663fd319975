#!/usr/bin/python3
"""Writes forms.zip: one tiny recording in the forms that other programs give it.

Needs h5py. The tests read the zip, so they check our reader against the HDF5 library and NumPy.
Forms.java holds the same formula for the volts.
"""
import tempfile
import zipfile
from pathlib import Path

import h5py
import numpy as np

PERIODS, SAMPLES, GRADIENT = 14, 16, np.array([-1.0, -1.0, 2.0])
DATA, FLAG, ACQ = "measurement/data", "measurement/is", "acquisition/"
DRIVE, RX = ACQ + "drivefield/", ACQ + "receiver/"
FORMS = {}


def volts(samples=SAMPLES, cycles=1):
    """Periods x 3 channels x samples."""
    p, c, angle = np.ix_(np.arange(PERIODS), np.arange(3), 2 * np.pi * cycles * np.arange(samples) / samples)
    return sum((p + 1 + 3 * c) / k * 1e-3 * np.cos(k * angle + 0.3 * k) for k in (2, 3, 5))


def plain():
    focus = np.c_[np.arange(PERIODS) - 4.0, np.full(PERIODS, 2.0), np.full(PERIODS, -3.0)]
    return {
        "version": "2.1.0", DATA: volts()[None], FLAG + "BackgroundFrame": np.zeros(1, "i1"),
        ACQ + "numAverages": 1, ACQ + "gradient": np.tile(np.diag(GRADIENT), (PERIODS, 1, 1, 1)),
        ACQ + "offsetField": (-GRADIENT * focus * 1e-3)[:, None],
        DRIVE + "strength": np.tile([[0.012], [0], [0]], (PERIODS, 1, 1)), DRIVE + "phase": np.full((PERIODS, 3, 1), 0.5),
        DRIVE + "baseFrequency": 2.5e6, DRIVE + "divider": np.array([[100], [96], [99]]), DRIVE + "cycle": 4e-5,
        DRIVE + "waveform": np.full((3, 1), b"sine"), RX + "numChannels": 3, RX + "numSamplingPoints": SAMPLES,
        RX + "unit": "V", "tracer/volume": [1e-5], "tracer/concentration": [0.5], "tracer/solute": [b"Fe"],
    }


def form(name, changes=None, file=None, after=None, **packing):
    FORMS[name] = ({**plain(), **(changes or {})}, file or {}, after, packing)


def counts(kind, step, zero=0.0):
    return {DATA: np.round((volts()[None] - zero) / step).astype(kind), RX + "dataConversionFactor": [[step, zero]] * 3}


def spectra(samples=SAMPLES, cycles=1):
    return {DATA: np.fft.rfft(volts(samples, cycles))[None], FLAG + "FourierTransformed": 1, RX + "numSamplingPoints": samples}


def frames(weights, background, **more):
    """Each frame is a multiple of the volts, over a tone that background frames cancel."""
    tone = 0.02 * np.cos(2 * np.pi * 3 * np.arange(SAMPLES) / SAMPLES) * any(background)
    return {DATA: np.stack([w * volts() + tone for w in weights]), FLAG + "BackgroundFrame": np.int8(background), **more}


def within_periods(cycles):
    """Several of the plain periods as one, with a position for each."""
    return {DATA: volts().reshape(-1, cycles, 3, SAMPLES).swapaxes(1, 2).reshape(1, -1, 3, cycles * SAMPLES),
            RX + "numSamplingPoints": cycles * SAMPLES, DRIVE + "cycle": cycles * 4e-5,
            ACQ + "offsetField": plain()[ACQ + "offsetField"].reshape(-1, cycles, 3)}


def drive_reversed(periods):
    """As MPIMeasurements.jl writes it: components x channels x periods. The second component is on."""
    strength = np.zeros((periods, 3, 2))
    strength[:, 0, 1] = 0.012
    return {DRIVE + "strength": strength.T, DRIVE + "phase": 0.5 * (strength.T > 0),
            DRIVE + "divider": np.array([[1, 100], [7, 1], [1, 1]]).T,
            DRIVE + "waveform": np.array([[b"triangle", b"sine"], [b"custom", b"sine"], [b"sine", b"sine"]]).T}


def changed(name, index, value):
    array = np.array(plain()[name])
    array[index] = value
    return {name: array}


def partly_written(periods):
    def write(file):
        del file[DATA]
        data = file.create_dataset(DATA, (1, PERIODS, 3, SAMPLES), "f4", chunks=(1, 2, 3, SAMPLES))
        data[0, periods] = volts()[periods]
    return write


def virtual(file):
    layout = h5py.VirtualLayout(file[DATA].shape, "f8")
    layout[:] = h5py.VirtualSource("plain.mdf", DATA, file[DATA].shape)
    del file[DATA]
    file.create_virtual_dataset(DATA, layout)


def external_storage(file):
    shape = file[DATA].shape
    del file[DATA]
    file.create_dataset(DATA, shape, "f8", external=[("plain.mdf", 0, h5py.h5f.UNLIMITED)])


four = frames([0.5, 0, 1.5, 0], [0, 1, 0, 1])
pairs = spectra()[DATA]
chosen = np.array([6, 3, 4])
form("same/plain")
form("same/float32-big-endian", {DATA: volts()[None].astype(">f4")})
form("same/int16", counts("<i2", 1e-6))
form("same/uint16-with-offset", counts(">u2", 1e-6, -0.03))
form("same/int32-big-endian", counts(">i4", 1e-9))
form("same/int64", counts("<i8", 1e-12))
form("same/millivolts", {DATA: 1e3 * volts()[None], RX + "unit": "mV"})
form("same/gzip-shuffle-checksum", chunks=True, compression="gzip", shuffle=True, fletcher32=True)
form("same/lzf", chunks=True, compression="lzf")
form("same/small-chunks", chunks=3, compression="gzip")
form("same/newest-hdf5", file=dict(libver="latest"), chunks=3, compression="gzip")
form("same/growable", file=dict(libver="latest"), chunks=3, maxshape=1)
form("same/growable-on-all-axes", file=dict(libver="latest"), chunks=3, maxshape=4, compression="gzip")
form("same/user-block", file=dict(userblock_size=512), chunks=3)
form("same/creation-order", file=dict(track_order=True))
form("same/soft-link", {"raw/volts": volts()[None], DATA: h5py.SoftLink("/raw/volts")})
form("same/spectra", spectra())
form("same/spectra-of-odd-length", spectra(15))
form("same/spectra-as-pairs", {**spectra(), DATA: np.stack([pairs.real, pairs.imag], -1)})
form("same/selected-frequencies", {**spectra(), DATA: pairs[..., chosen - 1].astype("c8"),
                                   FLAG + "FrequencySelection": True, "measurement/frequencySelection": chosen})
form("same/four-cycles-a-period", {DATA: volts(64, 4)[None], RX + "numSamplingPoints": 64, DRIVE + "cycle": 16e-5})
form("same/three-cycles-in-40-samples", {DATA: volts(40, 3)[None], RX + "numSamplingPoints": 40, DRIVE + "cycle": 12e-5})
form("same/spectra-of-four-cycles", {**spectra(64, 4), DRIVE + "cycle": 16e-5})
form("same/background-frames", four)
form("same/background-already-subtracted", {**frames([1, 7], [0, 0]), FLAG + "BackgroundFrame": [0, 1], FLAG + "BackgroundCorrected": 1})
form("same/frame-axis-last", {**four, DATA: np.moveaxis(four[DATA], 0, -1), FLAG + "FastFrameAxis": 1})
form("same/spectra-frame-axis-last", {**spectra(), **four, DATA: np.moveaxis(np.fft.rfft(four[DATA]), 0, -1), FLAG + "Transposed": True})
form("same/permuted-frames", frames([1.5, 0.5, 0], [0, 0, 1], **{FLAG + "FramePermutation": 1, "measurement/framePermutation": [3, 1, 2]}))
form("same/constants-stored-once", {ACQ + "gradient": np.diag(GRADIENT), DRIVE + "strength": [0.012, 0, 0], DRIVE + "phase": 0.5})
form("same/draft-names", {"version": "2.0", ACQ + "gradient": np.tile(GRADIENT, (PERIODS, 1)), ACQ + "offsetField": None,
                          ACQ + "offsetFieldShift": -plain()[ACQ + "offsetField"][:, 0] / GRADIENT,
                          DRIVE + "cycle": None, DRIVE + "period": 4e-5})
form("same/script-habits", {"version": np.array([b"2.1.0"]), DRIVE + "baseFrequency": [[2.5e6]], RX + "numChannels": [3.0],
                            FLAG + "FourierTransformed": "false", FLAG + "BackgroundFrame": np.array([False]), DRIVE + "waveform": "sine"})
form("same/negative-strength", {DRIVE + "strength": -plain()[DRIVE + "strength"], DRIVE + "phase": 0.5 - np.pi})
form("same/two-offsets-a-period", {ACQ + "offsetField": plain()[ACQ + "offsetField"] + np.array([[0, 0, 0], [5e-4, 0, 0]])})
form("same/millivolts-in-words", {DATA: 1e3 * volts()[None], RX + "unit": "Millivolts"})
form("same/empty-fields", {RX + "transferFunction": h5py.Empty("f8"), RX + "inductionFactor": [np.nan] * 3})
form("same/soft-linked-metadata", {"tracer/solute": h5py.SoftLink("/notes/solute"), "notes/solute": [b"Fe"], "notes/lab/name": "A",
                                   "scanner": h5py.SoftLink("/notes/lab"), "study/lost": h5py.SoftLink("/nowhere")})
form("same/positions-within-a-period", within_periods(7))
form("same/one-period-for-all", within_periods(14))
form("same/fewer-positions-than-cycles", {**within_periods(2), ACQ + "offsetField": (
    plain()[ACQ + "offsetField"][::2] + np.array([[0, 0, 0], [2, 0, 0], [4, 0, 0]]) * 1e-3 / 3)})
form("same/drive-axes-reversed", drive_reversed(1))
form("same/drive-axes-reversed-with-periods", drive_reversed(PERIODS))

form("other/spectra-of-a-moving-focus", {**within_periods(2), FLAG + "FourierTransformed": 1,
                                         DATA: np.fft.rfft(within_periods(2)[DATA])})
form("other/two-drive-channels", {DRIVE + "strength": np.tile([[0], [0.012]], (PERIODS, 1, 1)), DRIVE + "phase": 0.5,
                                  DRIVE + "divider": [[100], [100]], DRIVE + "waveform": "sine"})
form("other/counts", {DATA: counts("<i2", 1e-6)[DATA]})
form("other/corrected-in-au", {FLAG + "TransferFunctionCorrected": 1, RX + "unit": "a.u.", RX + "inductionFactor": [2.0, 3, 4]})
form("other/no-trajectory", {**four, ACQ + "gradient": None, ACQ + "offsetField": None, DATA: 1e3 * four[DATA], RX + "unit": "mV",
                             RX + "transferFunction": np.outer([1, 2, 3], np.arange(9) * (1 + 2j)), RX + "inductionFactor": [2.0, 3, 4]})
form("other/a-frame-for-each-position", {DATA: volts()[:, None], FLAG + "BackgroundFrame": np.zeros(PERIODS, "i1"),
                                         ACQ + "gradient": None, ACQ + "offsetField": None})
form("other/transfer-function", {RX + "transferFunction": np.outer([1, 2, 3], np.arange(9) * (1 + 2j))})
form("other/stopped-unwritten", after=partly_written(slice(0, 9)))
form("other/stopped-short", {DATA: volts()[None, :9]})
form("other/stopped-nan", changed(DATA, np.s_[:, 9:], np.nan))
form("other/gadolinium", {"tracer/solute": [b"Gd"]})
form("other/leakage-corrected", {FLAG + "SpectralLeakageCorrected": 1})

form("refused/divider-zero", {DRIVE + "baseFrequency": 125e6, DRIVE + "divider": [[0], [1], [1]], DRIVE + "cycle": 12e-5,
                              DATA: volts(48, 3)[None], RX + "numSamplingPoints": 48})
form("refused/version-1", {"version": "1.0.5"})
form("refused/later-mh3d", {"_mh3d/format": 2})
form("refused/no-measurement", {DATA: None})
form("refused/float16", {DATA: volts()[None].astype("f2")})
form("refused/scale-offset-filter", chunks=True, scaleoffset=9)
form("refused/external-link", {DATA: h5py.ExternalLink("plain.mdf", DATA)})
form("refused/external-storage", after=external_storage)
form("refused/virtual", file=dict(libver="latest"), after=virtual)
form("refused/link-loop", {DATA: h5py.SoftLink("/" + DATA)})
form("refused/hole", after=partly_written([0, 1, 12, 13]))
form("refused/nan", changed(DATA, (0, 6, 1, 3), np.nan))
form("refused/axes-reversed", {DATA: volts()[None].T})
form("refused/unmarked-spectra", {**spectra(), FLAG + "FourierTransformed": 0})
form("refused/frequencies-from-0", {**spectra(), FLAG + "FrequencySelection": 1, "measurement/frequencySelection": np.arange(9)})
form("refused/sparsity", {FLAG + "SparsityTransformed": 1})
form("refused/system-matrix", {**frames([1, 2], [0, 0]), "calibration/size": [2, 1, 1]})
form("refused/bad-permutation", frames([1, 1], [0, 0], **{FLAG + "FramePermutation": 1, "measurement/framePermutation": [0, 1]}))
form("refused/lissajous", changed(DRIVE + "strength", np.s_[:, 1], 0.012))
form("refused/triangle", {DRIVE + "waveform": np.full((3, 1), b"triangle")})
form("refused/strength-in-mt", {DRIVE + "strength": [12, 0, 0]})
form("refused/phase-in-degrees", {DRIVE + "phase": 90})
form("refused/broken-cycle", {DRIVE + "cycle": 6e-5})
form("refused/rotated-gradient", changed(ACQ + "gradient", np.s_[:, 0, 0, 1], 0.3))
form("refused/changing-gradient", changed(ACQ + "gradient", (7, 0, 0, 0), -1.5), chunks=3, compression="gzip")
form("refused/gradient-changes-at-the-end", changed(ACQ + "gradient", (13, 0, 0, 0), -1.5), chunks=3, compression="gzip")
form("refused/offset-in-mt", {ACQ + "offsetField": 1e3 * plain()[ACQ + "offsetField"]})
form("refused/short-trajectory", {ACQ + "offsetField": plain()[ACQ + "offsetField"][:9]})


def write_mdf(path, fields, options, after, packing):
    with h5py.File(path, "w", **options) as file:
        for name, value in fields.items():
            if np.ndim(value) > 2 and packing:
                own, shape = dict(packing), np.shape(value)
                if own["chunks"] == 3:
                    own["chunks"] = tuple(min(3, n) for n in shape)
                if "maxshape" in own:
                    own["maxshape"] = tuple(None if n == PERIODS or own["maxshape"] > 1 else n for n in shape)
                file.create_dataset(name, data=value, **own)
            elif value is not None:
                file[name] = value
        if after:
            after(file)


def write_samples(folder):
    """The same volts as raw samples, for the import command."""
    records = volts()
    stream = records.transpose(1, 0, 2).reshape(3, -1)
    np.save(folder / "channel-sample.npy", stream)
    np.save(folder / "sample-channel-fortran.npy", np.asfortranarray(stream.T.astype(">f4")))
    np.save(folder / "position-channel-sample.npy", records)
    np.save(folder / "complex.npy", stream.astype("c8"))
    with open(folder / "version-2.npy", "wb") as file:
        np.lib.format.write_array(file, stream.T.copy(), (2, 0))
    with h5py.File(folder / "daq.h5", "w") as file:
        file.create_dataset("daq/volts", data=stream, compression="gzip")
        file["daq/temperature"] = np.arange(5.0)
    # MATLAB 7.3 is HDF5 behind a text header, with the axes reversed: this is sample x position x channel.
    with h5py.File(folder / "matlab.mat", "w", userblock_size=512) as file:
        file["run/volts"], file["rate"] = records.transpose(1, 0, 2), [[4e5]]
    with open(folder / "matlab.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(Path(__file__).with_name("forms.zip"), "w") as archive:
    root = Path(scratch)
    for kind in ("same", "other", "refused", "raw"):
        (root / kind).mkdir()
    for key, recipe in FORMS.items():
        write_mdf(root / f"{key}.mdf", *recipe)
    write_samples(root / "raw")
    for item in sorted(root.glob("*/*")):
        archive.writestr(zipfile.ZipInfo(item.relative_to(root).as_posix()), item.read_bytes(), zipfile.ZIP_DEFLATED)
