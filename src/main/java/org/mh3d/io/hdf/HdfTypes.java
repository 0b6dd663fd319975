package org.mh3d.io.hdf;

import io.jhdf.object.datatype.BitField;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.CompoundDataType.CompoundDataMember;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.mh3d.io.array.NumberType;

/** The HDF5 types that hold numbers. */
final class HdfTypes {
  private static final Set<String> REAL_NAMES = Set.of("r", "re", "real");
  private static final Set<String> IMAGINARY_NAMES = Set.of("i", "im", "imag");

  private HdfTypes() {}

  /** The type of a number, of a boolean or of each part of a complex number. */
  static Optional<NumberType> ofPart(DataType type) {
    if (type instanceof CompoundDataType compound) {
      return ofComplex(compound);
    }
    return ofReal(type).filter(NumberType::isSupported);
  }

  private static Optional<NumberType> ofReal(DataType type) {
    if (type instanceof FloatingPoint real) {
      return Optional.of(
          new NumberType(NumberType.Kind.FLOAT, real.getSize(), real.getByteOrder()));
    }
    if (type instanceof FixedPoint whole && whole.getBitPrecision() == 8 * whole.getSize()) {
      NumberType.Kind kind = whole.isSigned() ? NumberType.Kind.SIGNED : NumberType.Kind.UNSIGNED;
      return Optional.of(new NumberType(kind, whole.getSize(), whole.getByteOrder()));
    }
    if (type instanceof BitField bits) {
      return Optional.of(
          new NumberType(NumberType.Kind.UNSIGNED, bits.getSize(), bits.getByteOrder()));
    }
    if (type instanceof EnumDataType named && named.getBaseType().getSize() == named.getSize()) {
      return ofReal(named.getBaseType());
    }
    return Optional.empty();
  }

  private static Optional<NumberType> ofComplex(CompoundDataType compound) {
    List<CompoundDataMember> members = compound.getMembers();
    if (members.size() != 2) {
      return Optional.empty();
    }
    CompoundDataMember real = members.get(0);
    CompoundDataMember imaginary = members.get(1);
    Optional<NumberType> part = ofReal(real.getDataType()).filter(NumberType::isSupported);
    int bytes = real.getDataType().getSize();
    boolean packedPair =
        REAL_NAMES.contains(real.getName().toLowerCase(Locale.ROOT))
            && IMAGINARY_NAMES.contains(imaginary.getName().toLowerCase(Locale.ROOT))
            && part.equals(ofReal(imaginary.getDataType()))
            && real.getOffset() == 0
            && imaginary.getOffset() == bytes
            && compound.getSize() == 2 * bytes;
    return packedPair ? part : Optional.empty();
  }
}
