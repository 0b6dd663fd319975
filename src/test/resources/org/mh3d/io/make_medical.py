#!/usr/bin/python3
"""Writes medical.zip: one tiny oblique volume in the forms that NIfTI and DICOM give it.

Needs nibabel and pydicom. Each voxel holds x + 2 y + 3 z of its own centre, in mm and RAS, plus 100 for each
later frame, so a reader is right only if both its values and its geometry are.
"""
import io
import zipfile
import zlib
from pathlib import Path

import nibabel
import numpy as np
import pydicom
from nibabel.eulerangles import euler2mat
from pydicom import Dataset, uid

SHAPE, LPS = (5, 4, 3), np.array([-1, -1, 1])
OBLIQUE = nibabel.affines.from_matvec(euler2mat(2.5, -0.4, 0.3) * [-0.5, 0.75, 2], [10, -20, 5])
TILTED = OBLIQUE + np.outer(OBLIQUE[:, 1], [0, 0, 0.5, 0])
FILES = {}


def values(affine):
    return nibabel.affines.apply_affine(affine, np.moveaxis(np.indices(SHAPE), 0, -1)) @ [1, 2, 3]


def nifti(name, kind="f4", form=nibabel.Nifti1Image, affine=OBLIQUE, codes=(1, 1), unit=("mm", 1), data=None):
    header = form.header_class(endianness=">" if kind[0] == ">" else "<")
    image = form(values(affine) if data is None else data, None, header)
    image.set_data_dtype(kind)
    stored = np.diag([unit[1]] * 3 + [1]) @ affine
    image.set_qform(stored if codes[1] == 0 else np.eye(4), codes[0])
    image.set_sform(stored if codes[1] else np.eye(4), codes[1])
    image.header.set_xyzt_units(unit[0])
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"another program's"))
    FILES[name] = image.to_bytes()


def item(**attributes):
    data = Dataset()
    data.update(attributes)
    return data


def text(numbers):
    return [f"{number:.6f}" for number in numbers]


def plane(affine, k, frame=0):
    """What says where slice k is and how it is scaled, and its pixels: 12 signed bits under 4 of junk."""
    steps, slope = np.linalg.norm(affine[:3, :3], axis=0), 0.01 * (k + 1)
    levels = np.round((values(affine)[:, :, k].T + 10) / slope).astype("i2") & 0xFFF | 0x5000
    return dict(ImagePositionPatient=text(LPS * (affine @ [0, 0, k, 1])[:3])), dict(
        RescaleSlope=slope, RescaleIntercept=100 * frame - 10), dict(
        ImageOrientationPatient=text(np.ravel([LPS * affine[:3, axis] / steps[axis] for axis in (0, 1)]))), dict(
        PixelSpacing=text(steps[1::-1]), SliceThickness=7), levels


def dicom(name, pixels, syntax=uid.ExplicitVRLittleEndian, series="1.2.3", **attributes):
    data = item(SOPClassUID=uid.CTImageStorage, SOPInstanceUID=f"1.2.{zlib.crc32(name.encode())}", SeriesInstanceUID=series,
                Modality="CT", Rows=SHAPE[1], Columns=SHAPE[0], SamplesPerPixel=1, PhotometricInterpretation="MONOCHROME2",
                BitsAllocated=16, BitsStored=12, HighBit=11, PixelRepresentation=1, **attributes)
    # What a sequence holds must not be taken for the image's own.
    data.IconImageSequence = [item(Rows=1, Columns=1, BitsAllocated=8, PixelData=b"\0\0")]
    data["IconImageSequence"].is_undefined_length = True
    data.file_meta = pydicom.dataset.FileMetaDataset()
    data.file_meta.TransferSyntaxUID = syntax
    data.is_little_endian, data.is_implicit_VR = syntax.is_little_endian, syntax.is_implicit_VR
    stored = pixels.astype("<i2" if syntax.is_little_endian else ">i2").tobytes()
    data.PixelData = pydicom.encaps.encapsulate([stored]) if syntax.is_compressed else stored
    file = io.BytesIO()
    data.save_as(file, write_like_original=False)
    FILES[name] = file.getvalue()


def series(folder, affine=OBLIQUE, slices=(1, 2, 0), frames=1, **more):
    for frame in range(frames):
        for name, k in enumerate(slices):
            *groups, pixels = plane(affine, k, frame)
            dicom(f"{folder}/{frames - frame}{name}", pixels, InstanceNumber=name, TemporalPositionIdentifier=frame + 1,
                  **{key: value for group in groups for key, value in group.items()}, **more)


nifti("same/sform.nii")
nifti("same/qform.nii", codes=(1, 0))
nifti("same/scaled-big-endian.nii", ">i2")
nifti("same/microns.nii", "f8", unit=("micron", 1e3))
nifti("same/sheared.nii", affine=TILTED, codes=(0, 2))
nifti("same/version-2.nii", form=nibabel.Nifti2Image, codes=(1, 0))
nifti("frames/series.nii", data=np.stack([values(OBLIQUE), values(OBLIQUE) + 100], -1))
nifti("refused/complex.nii", "c8")
FILES["refused/cut.nii"] = FILES["same/sform.nii"][:-10]
series("same/explicit")
FILES["same/explicit/notes.txt"], FILES["same/explicit/copy"] = b"not DICOM", FILES["same/explicit/10"]
series("same/implicit/study/series", syntax=uid.ImplicitVRLittleEndian)
series("same/big-endian", syntax=uid.ExplicitVRBigEndian)
series("same/deflated", syntax=uid.DeflatedExplicitVRLittleEndian)
series("same/tilted", TILTED)
series("frames/series", frames=2)
series("refused/jpeg-2000", syntax=uid.JPEG2000Lossless)
series("refused/two-series/a")
series("refused/two-series/b", series="1.2.4")
series("refused/cut")
FILES["refused/cut/11"] = FILES["refused/cut/11"][:-10]
for k, far in enumerate((0, 1, 3)):
    *groups, pixels = plane(OBLIQUE, 0)
    dicom(f"refused/gap/{k}", pixels, ImagePositionPatient=text(LPS * (OBLIQUE @ [0, 0, far, 1])[:3]), **groups[2], **groups[3])
planes = [plane(OBLIQUE, k) for k in (2, 0, 1)]
dicom("same/enhanced.dcm", np.stack([each[4] for each in planes]), uid.ImplicitVRLittleEndian, NumberOfFrames=3,
      SharedFunctionalGroupsSequence=[item(PlaneOrientationSequence=[item(**planes[0][2])], PixelMeasuresSequence=[item(**planes[0][3])])],
      PerFrameFunctionalGroupsSequence=[item(PlanePositionSequence=[item(**each[0])], PixelValueTransformationSequence=[item(**each[1])])
                                        for each in planes])

with zipfile.ZipFile(Path(__file__).with_name("medical.zip"), "w") as archive:
    for key, content in sorted(FILES.items()):
        archive.writestr(zipfile.ZipInfo(key), content, zipfile.ZIP_DEFLATED)
