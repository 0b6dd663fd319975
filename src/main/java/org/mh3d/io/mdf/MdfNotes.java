package org.mh3d.io.mdf;

/**
 * What an MDF file says of its origin.
 *
 * @param description a sentence or more, such as the options that made it
 */
public record MdfNotes(String description, boolean simulated) {}
