package org.mh3d.physics;

/** Where point-spread functions come from. */
public enum PsfKind {
  /** The tracer's response over a whole drive period. */
  EXACT,
  /** Derivatives of the Langevin function: the limit of a weak drive. */
  LANGEVIN,
  /** The portraits of a small sample. */
  MEASURED
}
