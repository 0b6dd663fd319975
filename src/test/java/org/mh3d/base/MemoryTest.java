package org.mh3d.base;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class MemoryTest {
  @Test
  void aLargerHeapIsAdvisedOnlyWhereOneCanBeHad() {
    assertThatThrownBy(() -> Memory.require(400.0 * (1 << 30), "A CT", "Crop it"))
        .hasMessageContaining("-Xmx614400m");
    assertThatThrownBy(() -> Memory.require(Double.MAX_VALUE, "A CT", "Crop it"))
        .hasMessageContaining("over 1 TB")
        .hasMessageNotContaining("-Xmx");
  }
}
