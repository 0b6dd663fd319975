package org.mh3d.imagej;

import java.util.List;

/** What a command said while it ran. */
record Remarks(List<String> warnings, List<String> lines) {}
