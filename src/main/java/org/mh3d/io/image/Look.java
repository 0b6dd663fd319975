package org.mh3d.io.image;

import org.mh3d.base.ColourScale;

/** How an image's values are best shown. */
public enum Look {
  /**
   * From zero to the peak, in the perceptually even table "inferno" (Smith and van der Walt, CC0).
   */
  AMOUNT,
  /** Blue below zero, black at zero and orange above. */
  SIGNED,
  /** Each channel from black to its tracer's colour, all over one range and laid on one another. */
  TRACERS;

  private static final int LEVELS = 256;
  private static final int MIDDLE = LEVELS / 2;
  private static final int[] INFERNO = {
    0x000004, 0x0b0724, 0x210c4a, 0x3d0965, 0x57106e, 0x71196e, 0x8a226a, 0xa32c61, 0xbc3754,
    0xd24644, 0xe45a31, 0xf1731d, 0xf98e09, 0xfcac11, 0xf9cb35, 0xf2ea69, 0xfcffa4
  };
  private static final int[] DIVERGING = {
    0xbfe6ff, 0x5aa9f0, 0x2c6cb8, 0x1b3760, 0x000000, 0x5c2610, 0xb04a14, 0xee8a36, 0xffdcae
  };

  /** 256 reds, then the greens, then the blues. */
  public byte[] colourTable() {
    return colourTable(0);
  }

  /** That of one channel among several. */
  byte[] colourTable(int channel) {
    int[] anchors =
        switch (this) {
          case AMOUNT -> INFERNO;
          case SIGNED -> DIVERGING;
          case TRACERS -> new int[] {0, Tracers.colour(channel)};
        };
    int stride = LEVELS / (anchors.length - 1);
    byte[] table = new byte[3 * LEVELS];
    for (int band = 0; band < 3; band++) {
      int shift = 16 - 8 * band;
      for (int level = 0; level < LEVELS; level++) {
        int low = (anchors[level / stride] >> shift) & 0xff;
        int high = (anchors[level / stride + 1] >> shift) & 0xff;
        table[band * LEVELS + level] = (byte) (low + (high - low) * (level % stride) / stride);
      }
    }
    return table;
  }

  /** The same for even steps of the value, as ImageJ takes them, under a scale that may be bent. */
  byte[] colourTable(ColourScale scale) {
    byte[] even = colourTable();
    byte[] table = new byte[even.length];
    for (int i = 0; i < table.length; i++) {
      double level = scale.level(scale.top() * (i % LEVELS) / (LEVELS - 1));
      table[i] = even[i - i % LEVELS + (int) Math.round((LEVELS - 1) * level)];
    }
    return table;
  }

  /** The value of the first colour. Black stands for exactly zero, so that Edit > Clear gives 0. */
  double low(double peak) {
    return this == SIGNED ? -peak * MIDDLE / (MIDDLE - 1) : 0;
  }
}
