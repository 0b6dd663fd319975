package org.mh3d.io.medical;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The DICOM attributes that are read or written, in the order in which a file holds them. */
enum Tag {
  META_LENGTH(0x0002_0000, "UL"),
  META_VERSION(0x0002_0001, "OB"),
  STORED_CLASS(0x0002_0002, "UI"),
  STORED_INSTANCE(0x0002_0003, "UI"),
  TRANSFER_SYNTAX(0x0002_0010, "UI"),
  IMPLEMENTATION(0x0002_0012, "UI"),
  IMAGE_TYPE(0x0008_0008, "CS"),
  SOP_CLASS(0x0008_0016, "UI"),
  SOP_INSTANCE(0x0008_0018, "UI"),
  STUDY_DATE(0x0008_0020, "DA"),
  SERIES_DATE(0x0008_0021, "DA"),
  ACQUISITION_DATE(0x0008_0022, "DA"),
  STUDY_TIME(0x0008_0030, "TM"),
  SERIES_TIME(0x0008_0031, "TM"),
  ACQUISITION_TIME(0x0008_0032, "TM"),
  ACCESSION_NUMBER(0x0008_0050, "SH"),
  MODALITY(0x0008_0060, "CS"),
  MANUFACTURER(0x0008_0070, "LO"),
  REFERRING_PHYSICIAN(0x0008_0090, "PN"),
  SERIES_DESCRIPTION(0x0008_103E, "LO"),
  PRIVATE_CREATOR(0x0009_0010, "LO"),
  RECORD(0x0009_1001, "OB"),
  PATIENT_NAME(0x0010_0010, "PN"),
  PATIENT_ID(0x0010_0020, "LO"),
  BIRTH_DATE(0x0010_0030, "DA"),
  SEX(0x0010_0040, "CS"),
  SLICE_THICKNESS(0x0018_0050, "DS"),
  SLICE_SPACING(0x0018_0088, "DS"),
  TRIGGER_TIME(0x0018_1060, "DS"),
  COLLIMATOR(0x0018_1181, "CS"),
  FRAME_DURATION(0x0018_1242, "IS"),
  STUDY(0x0020_000D, "UI"),
  SERIES(0x0020_000E, "UI"),
  STUDY_ID(0x0020_0010, "SH"),
  SERIES_NUMBER(0x0020_0011, "IS"),
  INSTANCE_NUMBER(0x0020_0013, "IS"),
  POSITION(0x0020_0032, "DS"),
  ORIENTATION(0x0020_0037, "DS"),
  FRAME_OF_REFERENCE(0x0020_0052, "UI"),
  LATERALITY(0x0020_0060, "CS"),
  TEMPORAL_POSITION(0x0020_0100, "IS"),
  POSITION_REFERENCE(0x0020_1040, "LO"),
  PLANE_POSITION(0x0020_9113, "SQ"),
  PLANE_ORIENTATION(0x0020_9116, "SQ"),
  SAMPLES_PER_PIXEL(0x0028_0002, "US"),
  PHOTOMETRIC(0x0028_0004, "CS"),
  FRAMES(0x0028_0008, "IS"),
  ROWS(0x0028_0010, "US"),
  COLUMNS(0x0028_0011, "US"),
  PIXEL_SPACING(0x0028_0030, "DS"),
  CORRECTIONS(0x0028_0051, "CS"),
  BITS_ALLOCATED(0x0028_0100, "US"),
  BITS_STORED(0x0028_0101, "US"),
  HIGH_BIT(0x0028_0102, "US"),
  SIGNED(0x0028_0103, "US"),
  INTERCEPT(0x0028_1052, "DS"),
  SLOPE(0x0028_1053, "DS"),
  MODALITY_TABLE(0x0028_3000, "SQ"),
  PIXEL_MEASURES(0x0028_9110, "SQ"),
  VALUE_TRANSFORMATION(0x0028_9145, "SQ"),
  RADIOPHARMACEUTICAL(0x0054_0016, "SQ"),
  DETECTOR(0x0054_0022, "SQ"),
  SLICES(0x0054_0081, "US"),
  TIME_SLICES(0x0054_0101, "US"),
  PATIENT_ORIENTATION(0x0054_0410, "SQ"),
  GANTRY_RELATION(0x0054_0414, "SQ"),
  SERIES_TYPE(0x0054_1000, "CS"),
  UNITS(0x0054_1001, "CS"),
  COUNTS_SOURCE(0x0054_1002, "CS"),
  DECAY_CORRECTION(0x0054_1102, "CS"),
  FRAME_TIME(0x0054_1300, "DS"),
  IMAGE_INDEX(0x0054_1330, "US"),
  SHARED_GROUPS(0x5200_9229, "SQ"),
  FRAME_GROUPS(0x5200_9230, "SQ"),
  FLOAT_PIXELS(0x7FE0_0008, "OF"),
  DOUBLE_PIXELS(0x7FE0_0009, "OD"),
  PIXELS(0x7FE0_0010, "OW");

  private static final Map<Integer, Tag> BY_CODE =
      Arrays.stream(values()).collect(Collectors.toMap(tag -> tag.code, tag -> tag));

  /** The group, then the element. */
  final int code;

  /** The value representation. */
  final String type;

  Tag(int code, String type) {
    this.code = code;
    this.type = type;
  }

  static @Nullable Tag of(int code) {
    return BY_CODE.get(code);
  }

  /** Whether values of a representation have their length in four bytes and not two. */
  static boolean isLong(String type) {
    return type.charAt(0) == 'O' || "SQ SV UC UN UR UT UV".contains(type);
  }
}
