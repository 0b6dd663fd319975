#!/usr/bin/env python3
"""Writes layouts.zip: arrays in every layout, chunk index and type that HDF5 gives numbers.

Needs h5py 3.16 or later, built on HDF5 2. Each file is written for one version of the format.
Beside each array /stored/NAME, /expected/NAME holds what the library reads from it, as plain float64.
"""
import tempfile
import zipfile
from pathlib import Path

import h5py
import numpy as np

SHAPE, CHUNKS = (3, 7, 5), (2, 3, 2)
ALL = [np.s_[...]]


def counting(shape, kind="i4"):
    return (1 + np.arange(np.prod(shape)) % 251).reshape(shape).astype(kind)


def add(group, name, shape=SHAPE, written=ALL, **options):
    data = group.create_dataset(name, shape, "i4", **{"chunks": CHUNKS, **options})
    for part in written:
        data[part] = counting(shape)[part]
    return data


def with_settings(group, name, change, largest=SHAPE):
    """What only the library's own calls can ask for."""
    settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    change(settings)
    space = h5py.h5s.create_simple(SHAPE, largest)
    h5py.Dataset(h5py.h5d.create(group.id, name.encode(), h5py.h5t.STD_I32LE, space, settings))[...] = counting(SHAPE)


def allocated_early(settings):
    settings.set_chunk(CHUNKS)
    settings.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)


def indexes(group, **packing):
    corners = [np.s_[0, 0, 0], np.s_[2, 3:, 2:]]
    add(group, "single", chunks=SHAPE, **packing)
    add(group, "fixed", **packing)
    add(group, "fixed-spare-room", maxshape=(5, 14, 9), **packing)
    add(group, "fixed-gaps", written=corners, fillvalue=-7, **packing)
    add(group, "fixed-pages", (4100,), [np.s_[:3], np.s_[2040:2050], np.s_[4099]], chunks=(1,), **packing)
    add(group, "unwritten", written=[], **packing)
    for axis in range(3):
        largest = tuple(None if own == axis else 2 * length for own, length in enumerate(SHAPE))
        add(group, f"extensible-on-{axis}", maxshape=largest, **packing)
    add(group, "extensible-gaps", written=corners, maxshape=(3, None, 5), **packing)
    add(group, "extensible-levels", (2, 400), chunks=(1, 1), maxshape=(2, None), **packing)
    add(group, "extensible-pages", (140_000,), [np.s_[5], np.s_[132_080:132_090], np.s_[139_999]],
        chunks=(1,), maxshape=(None,), **packing)
    add(group, "extensible-shrunk", maxshape=(3, None, 5), **packing).resize((3, 4, 3))
    add(group, "tree", maxshape=(None, None, 5), **packing)
    add(group, "tree-gaps", written=corners, maxshape=(None, None, None), **packing)


def types(group):
    pairs = counting(SHAPE, "c8") * (1 - 2j)
    group["complex-pairs"] = pairs.astype("c8")
    group.file["named"] = np.dtype("c16")
    group.create_dataset("named-type", data=pairs, dtype=group.file["named"])
    group["booleans"] = counting(SHAPE) % 2 == 0
    group["with-attributes"] = counting(SHAPE, ">u2")
    for number in range(20):
        group["with-attributes"].attrs[f"note-{number}"] = pairs[0, 0]


def write(path, version):
    with h5py.File(path, "w", libver=(version, "latest")) as file:
        stored = file.create_group("stored", track_order=version == "latest")
        indexes(stored.create_group("plain"))
        indexes(stored.create_group("packed"), compression="gzip", shuffle=True)
        types(stored)
        with_settings(stored, "compact", lambda settings: settings.set_layout(h5py.h5d.COMPACT))
        with_settings(stored, "implicit", allocated_early)
        with_settings(stored, "implicit-spare-room", allocated_early, (5, 14, 9))
        skipping = add(stored, "filter-skipped", compression="gzip")
        skipping.id.write_direct_chunk((0, 3, 2), counting(CHUNKS).tobytes(), filter_mask=1)
        if version == "latest":
            # Ten axes make the records long, so that few chunks give the tree four levels.
            add(stored, "tree-deep", (90, 90) + 8 * (1,), chunks=10 * (1,), maxshape=10 * (None,))
            native = h5py.h5d.create(stored.id, b"complex-native", h5py.h5t.COMPLEX_IEEE_F32LE, h5py.h5s.create_simple(SHAPE))
            native.write(h5py.h5s.ALL, h5py.h5s.ALL, counting(SHAPE, "c8") * np.complex64(1 - 2j), h5py.h5t.COMPLEX_IEEE_F32LE)
        file["texts/chunked"] = file.create_dataset("texts/packed", data=["µg", "Fe"], chunks=(1,), compression="gzip")
        file["texts/nothing"] = h5py.Empty("f8")
    with h5py.File(path, "r+", libver=(version, "latest")) as file:
        names = []
        file["stored"].visit(names.append)
        for name in names:
            if isinstance(file["stored"][name], h5py.Dataset):
                values = file["stored"][name][...]
                file["expected/" + name] = values.astype("c16").view("f8") if np.iscomplexobj(values) else values.astype("f8")


with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(Path(__file__).with_name("layouts.zip"), "w") as archive:
    for libver in ("earliest", "v110", "latest"):
        write(Path(scratch) / "file.h5", libver)
        archive.writestr(zipfile.ZipInfo(libver + ".h5"), (Path(scratch) / "file.h5").read_bytes(), zipfile.ZIP_DEFLATED, 9)
