package org.mh3d.reconstruction.adapt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mh3d.base.Axis;
import org.mh3d.base.Grid;
import org.mh3d.base.Planes;
import org.mh3d.base.Vec3;
import org.mh3d.reconstruction.Mesh;
import org.mh3d.reconstruction.forward.Zones;
import org.mh3d.solve.Clusters;

/**
 * An image's iron, split into sites that each share one state: a source, or a piece of an organ.
 * Each voxel of the mesh belongs to the nearest site.
 *
 * @param faint the voxels of the pieces that hold too little to be sites
 * @param mostLeftOut the iron in the largest of those
 */
record Sites(Zones zones, List<Site> all, int[] faint, double mostLeftOut) {

  /** Iron with less than about two of these gaps between it, in ℓ, is not told apart. */
  private static final double GAP = 1.2;

  /** Fields change little over this share of the field of view. */
  private static final double SPAN = 0.25;

  /** A site may move or grow by so many ℓ and keep its state. */
  private static final double OWN = 3;

  /** In ℓ. Two compact sources that are further apart each have a state of their own. */
  private static final double APART = 2;

  /** Each holds this share of both, and reaches over at most that share of their distance. */
  private static final double LEAST_PART = 0.05;

  private static final double COMPACT = 0.7;

  private static final int MOST = 40;

  /**
   * Some voxels and their iron.
   *
   * @param reachMm half the side of an evenly filled box with the same spread
   */
  record Site(int[] voxels, double iron, Vec3 centreMm, Vec3 reachMm) {

    boolean meets(Site other, Vec3 footprintMm) {
      Vec3 reach = reachMm.plus(other.reachMm).plus(footprintMm.times(1.5));
      return Axis.ALL.stream()
          .allMatch(
              axis -> Math.abs(centreMm.get(axis) - other.centreMm.get(axis)) < reach.get(axis));
    }

    boolean resembles(Site other, Vec3 lengthsMm) {
      return Axis.ALL.stream()
          .allMatch(
              axis ->
                  Math.abs(centreMm.get(axis) - other.centreMm.get(axis))
                          + Math.abs(reachMm.get(axis) - other.reachMm.get(axis))
                      < lengthsMm.get(axis));
    }

    /** One of its voxels, about the middle. */
    int middle() {
      return voxels[voxels.length / 2];
    }

    static Site of(int[] voxels, Planes image, Grid grid) {
      double iron = 0;
      Vec3 sum = Vec3.ZERO;
      Vec3 squares = Vec3.ZERO;
      for (int voxel : voxels) {
        Vec3 at = grid.at(voxel);
        double amount = image.get(voxel);
        iron += amount;
        sum = sum.plus(at.times(amount));
        squares =
            squares.plus(new Vec3(at.x() * at.x(), at.y() * at.y(), at.z() * at.z()).times(amount));
      }
      Vec3 centre = sum.times(1 / iron);
      Vec3 mean = squares.times(1 / iron);
      return new Site(
          voxels,
          iron,
          centre,
          Vec3.of(
              axis -> Math.sqrt(3 * Math.max(0, mean.get(axis) - Math.pow(centre.get(axis), 2)))));
    }
  }

  /**
   * The sites of an image that holds iron, the largest first.
   *
   * @param least from the iron of the largest piece, what a site must hold
   */
  static Sites of(Planes image, Mesh mesh, DoubleUnaryOperator least) {
    Grid grid = mesh.grid();
    int[] filled = image.positive();
    double spanMm =
        SPAN
            * Math.exp(
                Axis.ALL.stream()
                    .map(grid::get)
                    .filter(along -> along.size() > 1)
                    .mapToDouble(along -> Math.log(along.size() * along.stepMm()))
                    .average()
                    .orElse(0));
    List<Site> pieces = new ArrayList<>();
    for (int[] group :
        Clusters.of(
            filled,
            grid.shape(),
            Vec3.of(
                axis -> Math.max(1, GAP * mesh.lengthsMm().get(axis) / grid.get(axis).stepMm())),
            Integer.MAX_VALUE)) {
      for (Site part : parted(Site.of(group, image, grid), image, mesh)) {
        split(part, spanMm, image, mesh, pieces);
      }
    }
    pieces.sort(Comparator.comparingDouble(Site::iron).reversed());
    double enough = least.applyAsDouble(pieces.get(0).iron);
    List<Site> bright = pieces.stream().filter(piece -> piece.iron >= enough).limit(MOST).toList();
    List<Site> rest = pieces.subList(bright.size(), pieces.size());
    List<Vec3> centres = bright.stream().map(Site::centreMm).toList();
    Zones drawn = new Zones(grid, mesh.lengthsMm(), centres);
    Map<Integer, IntStream.Builder> members = new TreeMap<>();
    for (int voxel : voxelsOf(bright)) {
      members.computeIfAbsent(drawn.at(grid.at(voxel)), zone -> IntStream.builder()).add(voxel);
    }
    return new Sites(
        new Zones(grid, mesh.lengthsMm(), members.keySet().stream().map(centres::get).toList()),
        members.values().stream()
            .map(voxels -> Site.of(voxels.build().toArray(), image, grid))
            .toList(),
        voxelsOf(rest),
        rest.isEmpty() || bright.size() == MOST ? 0 : rest.get(0).iron);
  }

  static int[] voxelsOf(List<Site> sites) {
    return sites.stream().flatMapToInt(site -> Arrays.stream(site.voxels)).toArray();
  }

  /** Two sources that touch, each apart; or else the site as it is. */
  private static List<Site> parted(Site site, Planes image, Mesh mesh) {
    Grid grid = mesh.grid();
    ToDoubleBiFunction<Integer, Vec3> away =
        (voxel, from) -> grid.at(voxel).minus(from).lengthIn(mesh.lengthsMm());
    Vec3 first = grid.at(best(site.voxels, image::get));
    int far =
        best(
            site.voxels, voxel -> image.get(voxel) * Math.pow(away.applyAsDouble(voxel, first), 2));
    if (away.applyAsDouble(far, first) < APART) {
      return List.of(site);
    }
    Vec3 second = grid.at(far);
    List<Site> parts =
        Arrays.stream(site.voxels)
            .boxed()
            .collect(
                Collectors.partitioningBy(
                    voxel -> away.applyAsDouble(voxel, first) <= away.applyAsDouble(voxel, second)))
            .values()
            .stream()
            .map(side -> Site.of(side.stream().mapToInt(voxel -> voxel).toArray(), image, grid))
            .toList();
    double apart = parts.get(0).centreMm.minus(parts.get(1).centreMm).lengthIn(mesh.lengthsMm());
    return apart > APART
            && parts.stream()
                .allMatch(
                    part ->
                        part.iron > LEAST_PART * site.iron
                            && part.reachMm.lengthIn(mesh.lengthsMm()) < COMPACT * apart)
        ? parts
        : List.of(site);
  }

  /** The voxel that is worth most. */
  static int best(int[] voxels, IntToDoubleFunction worth) {
    return Arrays.stream(voxels)
        .reduce((best, next) -> worth.applyAsDouble(next) > worth.applyAsDouble(best) ? next : best)
        .orElseThrow();
  }

  private static void split(Site site, double spanMm, Planes image, Mesh mesh, List<Site> pieces) {
    Axis longest = Collections.max(Axis.ALL, Comparator.comparingDouble(site.reachMm::get));
    if (2 * site.reachMm.get(longest)
        <= Math.max(spanMm, 4 * GAP * mesh.lengthsMm().get(longest))) {
      pieces.add(site);
      return;
    }
    for (boolean low : new boolean[] {true, false}) {
      int[] half =
          Arrays.stream(site.voxels)
              .filter(
                  voxel -> mesh.grid().at(voxel).get(longest) < site.centreMm.get(longest) == low)
              .toArray();
      split(Site.of(half, image, mesh.grid()), spanMm, image, mesh, pieces);
    }
  }

  int count() {
    return all.size();
  }

  /** For each zone, how far from its centre its state is taken to hold. */
  List<Vec3> boxesMm(Mesh mesh) {
    return IntStream.range(0, count())
        .mapToObj(
            s ->
                Vec3.of(
                    axis ->
                        1.5 * all.get(s).reachMm.get(axis)
                            + Math.abs(
                                all.get(s).centreMm.get(axis) - zones.centresMm().get(s).get(axis))
                            + OWN * mesh.lengthsMm().get(axis)))
        .toList();
  }

  /** How far from a site's centre its signal reaches. */
  Vec3 signalReachMm(int site, Mesh mesh) {
    return all.get(site).reachMm.plus(mesh.lengthsMm().times(2)).plus(mesh.excursionsMm());
  }

  /** About the share of one site's signal that is left at another. */
  double nearness(int site, int other, Mesh mesh) {
    Vec3 apart = all.get(site).centreMm.minus(all.get(other).centreMm);
    Vec3 reach = all.get(other).reachMm.plus(mesh.footprintMm().times(1.5));
    return 1 / Math.max(1, Vec3.of(axis -> apart.get(axis) / reach.get(axis)).length());
  }

  /** These in the order of some others, if they are those and have hardly moved or grown. */
  Optional<Sites> matching(Sites others, Mesh mesh) {
    int[] order =
        others.all.stream()
            .flatMapToInt(
                other ->
                    IntStream.range(0, count())
                        .filter(s -> all.get(s).resembles(other, mesh.lengthsMm()))
                        .limit(1))
            .distinct()
            .toArray();
    return order.length == count() && order.length == others.count()
        ? Optional.of(only(order, mesh))
        : Optional.empty();
  }

  /** The numbers of the sites, in groups whose signals do not meet. */
  List<List<Integer>> groups(Mesh mesh) {
    List<List<Integer>> groups = new ArrayList<>();
    for (int s = 0; s < count(); s++) {
      Site site = all.get(s);
      List<List<Integer>> met =
          groups.stream()
              .filter(
                  group ->
                      group.stream()
                          .anyMatch(other -> site.meets(all.get(other), mesh.footprintMm())))
              .toList();
      groups.removeAll(met);
      groups.add(Stream.concat(met.stream().flatMap(List::stream), Stream.of(s)).toList());
    }
    return groups;
  }

  /** Some of the sites, which share the mesh among them. */
  Sites only(int[] kept, Mesh mesh) {
    return new Sites(
        new Zones(
            mesh.grid(),
            mesh.lengthsMm(),
            Arrays.stream(kept).mapToObj(zones.centresMm()::get).toList()),
        Arrays.stream(kept).mapToObj(all::get).toList(),
        faint,
        mostLeftOut);
  }

  /** With one more site, which holds no iron yet. */
  Sites plus(int voxel, Mesh mesh) {
    Vec3 centre = mesh.grid().at(voxel);
    return new Sites(
        new Zones(
            mesh.grid(),
            mesh.lengthsMm(),
            Stream.concat(zones.centresMm().stream(), Stream.of(centre)).toList()),
        Stream.concat(all.stream(), Stream.of(new Site(new int[] {voxel}, 0, centre, Vec3.ZERO)))
            .toList(),
        faint,
        mostLeftOut);
  }
}
