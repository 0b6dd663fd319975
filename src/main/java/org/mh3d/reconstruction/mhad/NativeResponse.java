package org.mh3d.reconstruction.mhad;

import org.mh3d.base.Axis;
import org.mh3d.base.Vec3;
import org.mh3d.base.math.Langevin;
import org.mh3d.physics.Tracer;

/**
 * The native image of one unit of iron: M′/M′(0), with M′ the slope of the moment along the drive.
 */
public record NativeResponse(Tracer tracer, Vec3 gradientTeslaPerM, Axis drive) {
  public double at(Vec3 offsetMm) {
    Vec3 field =
        new Vec3(
            gradientTeslaPerM.x() * offsetMm.x(),
            gradientTeslaPerM.y() * offsetMm.y(),
            gradientTeslaPerM.z() * offsetMm.z());
    double size = field.length();
    if (size == 0) {
      return 1;
    }
    double along = field.get(drive) * field.get(drive) / (size * size);
    double slope = 0;
    double atZero = 0;
    for (Tracer.Core core : tracer.cores()) {
      double beta = core.betaPerMt();
      slope +=
          core.share()
              * (beta * Langevin.slope(beta * size) * along
                  + Langevin.of(beta * size) / size * (1 - along));
      atZero += core.share() * beta / 3;
    }
    return slope / atZero;
  }
}
