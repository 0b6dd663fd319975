package org.mh3d.base;

/** The map p → origin + p.x·x + p.y·y + p.z·z. */
public record Affine(Vec3 x, Vec3 y, Vec3 z, Vec3 origin) {
  public static final Affine IDENTITY = scaling(new Vec3(1, 1, 1), Vec3.ZERO);

  public static Affine scaling(Vec3 factors, Vec3 origin) {
    return new Affine(
        new Vec3(factors.x(), 0, 0),
        new Vec3(0, factors.y(), 0),
        new Vec3(0, 0, factors.z()),
        origin);
  }

  /** From a grid's indices to its positions. */
  public static Affine of(Grid grid) {
    return scaling(grid.stepsMm(), grid.at(0, 0, 0));
  }

  /** From the 3 x 4 matrix, row by row. */
  public static Affine ofRows(double... rows) {
    Vec3[] columns = new Vec3[4];
    for (int i = 0; i < columns.length; i++) {
      columns[i] = new Vec3(rows[i], rows[4 + i], rows[8 + i]);
    }
    return new Affine(columns[0], columns[1], columns[2], columns[3]);
  }

  /** The 3 x 4 matrix, row by row. */
  public double[] rows() {
    return new double[] {
      x.x(),
      y.x(),
      z.x(),
      origin.x(),
      x.y(),
      y.y(),
      z.y(),
      origin.y(),
      x.z(),
      y.z(),
      z.z(),
      origin.z()
    };
  }

  /** Where a step of one along an axis goes. */
  public Vec3 column(Axis axis) {
    return axis == Axis.X ? x : axis == Axis.Y ? y : z;
  }

  public Vec3 apply(Vec3 point) {
    return origin.plus(turn(point));
  }

  /** What becomes of a difference of points. */
  public Vec3 turn(Vec3 vector) {
    return x.times(vector.x()).plus(y.times(vector.y())).plus(z.times(vector.z()));
  }

  public Affine after(Affine first) {
    return new Affine(turn(first.x), turn(first.y), turn(first.z), apply(first.origin));
  }

  /** Negative for a map that mirrors. */
  public double determinant() {
    return x.dot(y.cross(z));
  }

  public Affine inverse() {
    Vec3 a = y.cross(z).times(1 / determinant());
    Vec3 b = z.cross(x).times(1 / determinant());
    Vec3 c = x.cross(y).times(1 / determinant());
    return ofRows(
        a.x(),
        a.y(),
        a.z(),
        -a.dot(origin),
        b.x(),
        b.y(),
        b.z(),
        -b.dot(origin),
        c.x(),
        c.y(),
        c.z(),
        -c.dot(origin));
  }

  /** Whether no entry of the matrix differs by more than this. */
  public boolean isNear(Affine other, double tolerance) {
    double[] mine = rows();
    double[] theirs = other.rows();
    for (int i = 0; i < mine.length; i++) {
      if (!(Math.abs(mine[i] - theirs[i]) <= tolerance)) {
        return false;
      }
    }
    return true;
  }
}
