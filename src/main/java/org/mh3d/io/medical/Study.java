package org.mh3d.io.medical;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.mh3d.base.BadInputException;

/**
 * A DICOM study, by its UID and the path of one of its files. Who the patient is stays in that
 * file, since people save NIfTI and TIFF to be rid of it.
 */
public record Study(String uid, String file) {
  public static final Study NONE = new Study("", "");

  /** A series that joins a study takes these over. Their bytes are kept, with their encoding. */
  static final List<Tag> SHARED =
      List.of(
          Tag.CHARACTER_SET,
          Tag.STUDY_DATE,
          Tag.STUDY_TIME,
          Tag.ACCESSION_NUMBER,
          Tag.REFERRING_PHYSICIAN,
          Tag.STUDY_DESCRIPTION,
          Tag.PATIENT_NAME,
          Tag.PATIENT_ID,
          Tag.ID_ISSUER,
          Tag.BIRTH_DATE,
          Tag.SEX,
          Tag.ORIENTATION_TYPE,
          Tag.STUDY,
          Tag.STUDY_ID);

  /** The most that an attribute with a length of two bytes holds. */
  private static final int LONGEST_VALUE = 0xfffe;

  static Study of(Path path, Attributes file) {
    String uid = file.text(Tag.STUDY);
    return uid.isEmpty() ? NONE : new Study(uid, path.toAbsolutePath().normalize().toString());
  }

  /** Says so if there is a study, and a new series cannot join it. */
  public Optional<String> warning() {
    return uid.isEmpty() || !attributes().isEmpty()
        ? Optional.empty()
        : Optional.of(
            "The series is a study of its own, with no patient: %s is gone, or is now of another study. To join the anatomy's study, put it back, or overlay the iron on it again."
                .formatted(file));
  }

  /** Those with which a new series joins the study; none if its file does not give them. */
  Map<Tag, byte[]> attributes() {
    Map<Tag, byte[]> values = new EnumMap<>(Tag.class);
    read().ifPresent(found -> values.putAll(found.values));
    values.keySet().retainAll(SHARED);
    values.values().removeIf(value -> value.length > LONGEST_VALUE);
    return values;
  }

  private Optional<Attributes> read() {
    try {
      Path path = Path.of(file);
      return !uid.isEmpty() && Files.isRegularFile(path) && DicomFile.isDicom(path)
          ? Optional.of(DicomFile.read(path, DicomFile::attributes))
              .filter(found -> found.text(Tag.STUDY).equals(uid))
          : Optional.empty();
    } catch (InvalidPathException | BadInputException e) {
      return Optional.empty();
    }
  }
}
