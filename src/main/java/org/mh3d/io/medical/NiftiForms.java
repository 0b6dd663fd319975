package org.mh3d.io.medical;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.mh3d.base.Affine;
import org.mh3d.base.Axis;
import org.mh3d.base.Numbers;
import org.mh3d.base.Vec3;

/** Where a NIfTI's voxels lie. Its sform, qform and pixdim each tell, and may disagree. */
final class NiftiForms {
  /** Forms agree if they put each corner within this many voxels. A quaternion is not exact. */
  private static final double SAME_PLACE = 0.5;

  private static final double SAME_SIZE = 0.01;
  private static final Vec3 ONES = new Vec3(1, 1, 1);

  private final NiftiHeader header;
  private final List<String> warnings = new ArrayList<>();
  private final Optional<Affine> chosen;

  /**
   * @param ours whether MH3D wrote both forms, so that an sform that differs was set on purpose
   */
  NiftiForms(NiftiHeader header, boolean ours) {
    this.header = header;
    Optional<Affine> sform = header.sform().filter(MedicalImage::isVolume).map(this::sized);
    Optional<Affine> qform = header.qform().filter(MedicalImage::isVolume);
    if (sform.isPresent() && qform.isPresent()) {
      chosen = Optional.of(either(sform.get(), qform.get(), ours || header.isSformTheScanners()));
    } else {
      chosen = sform.or(header::qform).or(header::sform);
    }
  }

  private static boolean isNear(Vec3 one, Vec3 other) {
    return Axis.ALL.stream()
        .allMatch(axis -> Math.abs(one.get(axis) / other.get(axis) - 1) < SAME_SIZE);
  }

  /** Some programs put only directions into the sform, and others leave pixdim at 1. */
  private Affine sized(Affine sform) {
    Vec3 stated = header.steps();
    Vec3 lengths = Vec3.of(axis -> sform.column(axis).length());
    if (!MedicalImage.isVolume(Affine.scaling(stated, Vec3.ZERO))
        || !MedicalImage.isSquare(sform)
        || isNear(stated, lengths)
        || isNear(stated, ONES)) {
      return sform;
    }
    boolean directionsOnly = isNear(lengths, ONES);
    warnings.add(
        "has voxels of %s by its sform, and of %s by pixdim; the %s is used. Check the voxel size."
            .formatted(lengths, stated, directionsOnly ? "second" : "first"));
    return directionsOnly ? sform.after(Affine.scaling(stated, Vec3.ZERO)) : sform;
  }

  /** Markers and labels mostly come from 3D Slicer, so its choice is followed. */
  private Affine either(Affine sform, Affine qform, boolean sformLeads) {
    double mm = 0;
    boolean same = true;
    for (int corner = 0; corner < 8; corner++) {
      int bits = corner;
      Vec3 index =
          Vec3.of(axis -> (bits >> axis.index() & 1) * (header.size(axis.index() + 1) - 1.0));
      Vec3 apart = qform.apply(index).minus(sform.apply(index));
      mm = Math.max(mm, apart.length() * header.mmPerUnit());
      same &= sform.inverse().turn(apart).length() < SAME_PLACE;
    }
    // A qform cannot follow the slices of a tilted gantry.
    if (same || (header.isSformTheScanners() && !MedicalImage.isSquare(sform))) {
      return sform;
    }
    warnings.add(
        "has a qform and an sform that are up to %s mm apart. The %s. Check that markers and labels were placed by the same."
            .formatted(
                Numbers.brief(mm),
                sformLeads
                    ? "sform is used"
                    : "qform is used, as in 3D Slicer; nibabel, FSL and SPM take the sform"));
    return sformLeads ? sform : qform;
  }

  boolean isPlaced() {
    return chosen.isPresent();
  }

  Affine toRas() {
    return Affine.scaling(ONES.times(header.mmPerUnit()), Vec3.ZERO)
        .after(chosen.orElse(Affine.scaling(header.steps(), Vec3.ZERO)));
  }

  List<String> warnings() {
    return warnings;
  }
}
