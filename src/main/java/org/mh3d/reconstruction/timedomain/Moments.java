package org.mh3d.reconstruction.timedomain;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Shape;
import org.mh3d.base.Vec3;
import org.mh3d.base.parallel.Parallel;
import org.mh3d.operator.LinearOperator;
import org.mh3d.physics.ScannerFields;
import org.mh3d.physics.Tracer;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.band.BandConvolution;
import org.mh3d.reconstruction.band.FrequencyBand;
import org.mh3d.reconstruction.band.KernelSpectrum;
import org.mh3d.reconstruction.forward.CoilInputs;
import org.mh3d.scan.Scanner;

/**
 * H·B: from iron on the mesh to the moment that each receive channel sees, wherever the field-free
 * region is.
 */
final class Moments {
  /**
   * The moment does not die away as a PSF does, so its frequencies are spaced as for this many
   * length scales more.
   */
  private static final double SLACK = 4;

  private Moments() {}

  /** The images on {@code grid}, stacked by pass and then by receive channel. */
  static LinearOperator of(
      Mesh mesh, Grid grid, Scanner scanner, Tracer tracer, ScannerFields fields) {
    FrequencyBand band =
        new FrequencyBand(
            mesh.grid(),
            Axis.ALL.stream().map(axis -> grid.get(axis).positions()).toArray(double[][]::new),
            mesh.lengthsMm(),
            Vec3.of(axis -> scanner.encodes(axis) ? SLACK * mesh.lengthsMm().get(axis) : 0),
            Optional.empty());
    CoilInputs inputs = new CoilInputs(scanner, fields, mesh.grid());
    double[][] nodes = band.nodesMm();
    FrequencyBand.Fitter fitter = band.fitter(nodes);
    // Linear interpolation blurs with a variance of step²/6, which the kernel undoes beforehand.
    Vec3 sharpening =
        Vec3.of(
            axis ->
                grid.get(axis).size() > 1
                    ? scanner.gradientTeslaPerM().get(axis) * grid.get(axis).stepMm() / 2
                    : 0);
    Map<Axis, KernelSpectrum> spectra = new EnumMap<>(Axis.class);
    List<BandConvolution.Term> terms = new ArrayList<>();
    int images = scanner.passes().size() * scanner.receiverCount();
    for (int image = 0; image < images; image++) {
      for (CoilInputs.Input input :
          inputs.of(image / scanner.receiverCount(), image % scanner.receiverCount())) {
        terms.add(
            new BandConvolution.Term(
                input.index(),
                image,
                spectra.computeIfAbsent(
                    input.component(),
                    component ->
                        fitter.of(
                            kernel(nodes, scanner, tracer, component, sharpening),
                            Set.of(component)))));
      }
    }
    return band.synthesis().of(terms, inputs.count(), images).after(inputs.into(band));
  }

  private static Planes kernel(
      double[][] offsetsMm, Scanner scanner, Tracer tracer, Axis component, Vec3 halfStepsMt) {
    Planes kernel =
        Planes.zeros(new Shape(offsetsMm[0].length, offsetsMm[1].length, offsetsMm[2].length));
    Vec3 gradient = scanner.gradientTeslaPerM();
    Parallel.forEach(
        offsetsMm[2].length,
        z -> {
          for (int y = 0; y < offsetsMm[1].length; y++) {
            for (int x = 0; x < offsetsMm[0].length; x++) {
              Vec3 field =
                  new Vec3(
                          gradient.x() * offsetsMm[0][x],
                          gradient.y() * offsetsMm[1][y],
                          gradient.z() * offsetsMm[2][z])
                      .times(-1);
              double middle = moment(tracer, field, component);
              double curvature = 0;
              for (Axis along : Axis.ALL) {
                Vec3 half = Vec3.of(axis -> axis == along ? halfStepsMt.get(axis) : 0);
                curvature +=
                    moment(tracer, field.plus(half), component)
                        + moment(tracer, field.minus(half), component)
                        - 2 * middle;
              }
              kernel.set(x, y, z, (float) (middle - curvature / 3));
            }
          }
        });
    return kernel;
  }

  private static double moment(Tracer tracer, Vec3 fieldMt, Axis component) {
    double size = fieldMt.length();
    return size > 0 ? tracer.magnetisation(size) * fieldMt.get(component) / size : 0;
  }
}
