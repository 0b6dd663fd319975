package org.mh3d.experiment;

import java.util.List;
import org.mh3d.base.Axis;
import org.mh3d.base.Volume;

/** One part of a figure, as data. */
public sealed interface Panel {
  String title();

  /**
   * The largest values along an axis, in colours from zero to the peak.
   *
   * @param decades the range of a logarithmic colour scale; 0 for a linear one
   */
  record Projection(String title, Volume image, Axis along, int decades) implements Panel {
    public Projection(String title, Volume image, Axis along) {
      this(title, image, along, 0);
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
    static Scale linear(String label) {
      return new Scale(label, false);
    }

    static Scale log(String label) {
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
