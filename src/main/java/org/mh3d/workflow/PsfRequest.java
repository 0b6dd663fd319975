package org.mh3d.workflow;

import org.mh3d.physics.PsfKind;
import org.mh3d.reconstruction.Settings;

/**
 * Which PSFs to sample.
 *
 * @param mesh the steps and the padding, with defaults for the solver
 * @param allComponents whether for bx, by and bz, or only along each receive axis
 */
public record PsfRequest(PsfKind kind, Settings mesh, boolean allComponents) {}
