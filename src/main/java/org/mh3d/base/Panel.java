package org.mh3d.base;

import java.util.List;
import java.util.Optional;

/** One part of a figure, as data. */
public sealed interface Panel {
  String title();

  /**
   * The largest values along an axis.
   *
   * @param colours if empty, linear from zero to the peak
   */
  record Projection(String title, Volume image, Axis along, Optional<ColourScale> colours)
      implements Panel {
    public Projection(String title, Volume image, Axis along) {
      this(title, image, along, Optional.empty());
    }

    /** Logarithmic over so many decades below the peak. */
    public Projection(String title, Volume image, Axis along, int decades) {
      this(title, image, along, ColourScale.decades(decades, image.values().largestSize()));
    }

    public Projection(String title, Volume image, Axis along, ColourScale colours) {
      this(title, image, along, Optional.of(colours));
    }
  }

  /** Curves over one pair of axes. */
  record Chart(String title, Scale x, Scale y, List<Curve> curves) implements Panel {
    public Chart {
      curves = List.copyOf(curves);
    }
  }

  /** An axis of a chart. */
  record Scale(String label, boolean logarithmic) {
    public static Scale linear(String label) {
      return new Scale(label, false);
    }

    public static Scale log(String label) {
      return new Scale(label, true);
    }
  }

  /**
   * Points joined by lines. Values that are not finite are left out.
   *
   * @param label empty to stay out of the legend
   * @param reference whether it is drawn in grey, as what the others are held against
   */
  record Curve(String label, double[] x, double[] y, boolean reference) {
    public Curve(String label, double[] x, double[] y) {
      this(label, x, y, false);
    }
  }
}
