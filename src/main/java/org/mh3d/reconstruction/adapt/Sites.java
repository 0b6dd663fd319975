package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.mh3d.base.Axis;
import org.mh3d.base.Lattice;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.base.Volume;
import org.mh3d.reconstruction.ForwardModel;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.Uncertainty;
import org.mh3d.reconstruction.forward.Zones;
import org.mh3d.segmentation.Moments;
import org.mh3d.segmentation.Segmentation;
import org.mh3d.solve.Problem;

/**
 * An image's sources as the fit sees them. A source is one site, or several if it is so large that
 * the drive changes across it.
 *
 * @param all the largest first
 * @param faint the voxels of the iron that is too faint to tell its state
 * @param irons that of every source
 */
record Sites(List<Site> all, int[] faint, double[] irons) {
  /** Fields change little over this share of the mesh. */
  private static final double SPAN = 0.25;

  /** The fit's cost grows with the square of their number. */
  static final int MOST = 64;

  /**
   * Some voxels and their iron.
   *
   * @param source the number of that of which they are a part
   * @param reachMm half the side of an evenly filled box with the same spread
   */
  record Site(int source, int[] voxels, double iron, Vec3 centreMm, Vec3 reachMm) {

    static Site of(int source, int[] voxels, Volume image) {
      Moments moments = Moments.of(voxels, image.values()::get, image.grid()::at);
      return new Site(source, voxels, moments.iron(), moments.centreMm(), moments.reachMm());
    }

    /** Where it is, if the selection field is bent. */
    Vec3 trueCentreMm(ForwardModel model) {
      return model.fields().truePosition(model.portraits().scanner(), centreMm);
    }

    /** How far from its centre its signal is strong. */
    Vec3 signalReachMm(Mesh mesh) {
      return reachMm.plus(mesh.lengthsMm().times(Problem.RESOLUTION)).plus(mesh.excursionsMm());
    }

    /** Its iron beyond the view. */
    double cropped(Planes image, Mesh mesh) {
      return Arrays.stream(voxels)
          .filter(voxel -> !mesh.shows(mesh.grid().at(voxel)))
          .mapToDouble(image::get)
          .sum();
    }

    /** One of its voxels, about the middle. */
    int middle() {
      return voxels[voxels.length / 2];
    }
  }

  /** Of an image that holds iron. The largest site is always one of them. */
  static Sites of(Planes values, Mesh mesh, Predicate<Site> bright) {
    Volume image = new Volume(mesh.grid(), values);
    double spanMm =
        SPAN
            * Math.exp(
                Axis.ALL.stream()
                    .map(mesh.grid()::get)
                    .filter(along -> along.size() > 1)
                    .mapToDouble(along -> Math.log(along.size() * along.stepMm()))
                    .average()
                    .orElse(0));
    List<Site> pieces = new ArrayList<>();
    List<int[]> sources = Segmentation.ofSparse(image, mesh.lengthsMm());
    for (Site source : withNeighbours(sources, image, mesh)) {
      split(source, spanMm, image, mesh, pieces);
    }
    pieces.sort(Comparator.comparingDouble(Site::iron).reversed());
    List<Site> kept = new ArrayList<>();
    List<Site> rest = new ArrayList<>();
    for (Site piece : pieces) {
      ((kept.size() < MOST && bright.test(piece)) || kept.isEmpty() ? kept : rest).add(piece);
    }
    return new Sites(
        kept,
        voxelsOf(rest),
        sources.stream()
            .mapToDouble(source -> Arrays.stream(source).mapToDouble(values::get).sum())
            .toArray());
  }

  /** A wrong state splits a source in two, which states of their own would keep apart. */
  private static List<Site> withNeighbours(List<int[]> sources, Volume image, Mesh mesh) {
    List<Site> sites = new ArrayList<>();
    for (int[] voxels : sources) {
      Site own = Site.of(sites.size(), voxels, image);
      Optional<Site> near =
          sites.stream()
              .filter(
                  larger ->
                      larger.centreMm.minus(own.centreMm).lengthIn(mesh.lengthsMm())
                          < Problem.RESOLUTION)
              .findFirst();
      if (near.isEmpty()) {
        sites.add(own);
      } else {
        int[] both =
            IntStream.concat(Arrays.stream(near.get().voxels), Arrays.stream(voxels))
                .sorted()
                .toArray();
        sites.set(near.get().source, Site.of(near.get().source, both, image));
      }
    }
    return sites;
  }

  private static void split(Site site, double spanMm, Volume image, Mesh mesh, List<Site> pieces) {
    Axis longest = Collections.max(Axis.ALL, Comparator.comparingDouble(site.reachMm::get));
    if (site.reachMm.get(longest)
        <= Math.max(spanMm / 2, Problem.LOBE * mesh.lengthsMm().get(longest))) {
      pieces.add(site);
      return;
    }
    for (boolean low : new boolean[] {true, false}) {
      int[] half =
          Arrays.stream(site.voxels)
              .filter(
                  voxel -> mesh.grid().at(voxel).get(longest) < site.centreMm.get(longest) == low)
              .toArray();
      split(Site.of(site.source, half, image), spanMm, image, mesh, pieces);
    }
  }

  private static int[] voxelsOf(List<Site> sites) {
    return sites.stream().flatMapToInt(site -> Arrays.stream(site.voxels)).toArray();
  }

  /**
   * A zone for each site, of the voxels that are nearest to it; one for all if there is no site.
   *
   * @param endless if not, each ends near its site, and one more zone holds the rest
   */
  static Zones zones(List<Site> sites, Mesh mesh, boolean endless) {
    if (sites.isEmpty()) {
      return Zones.whole(mesh.grid());
    }
    Zones cells =
        new Zones(mesh.grid(), mesh.lengthsMm(), sites.stream().map(Site::centreMm).toList());

    return endless
        ? cells
        : cells.within(
            sites.stream()
                .map(site -> Uncertainty.zoneMm(site.reachMm, mesh.lengthsMm()))
                .toList());
  }

  List<int[]> voxels() {
    return all.stream().map(Site::voxels).toList();
  }

  int count() {
    return all.size();
  }

  /** The voxels at and around the sites, and those of the faint iron. */
  int[] surroundings(Problem problem) {
    BitSet voxels =
        Lattice.nodesAround(problem.model().domain(), voxelsOf(all), problem.coarseStrides());
    Arrays.stream(faint).forEach(voxels::set);
    return voxels.stream().toArray();
  }
}
