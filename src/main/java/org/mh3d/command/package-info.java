/**
 * The SciJava commands. Each reads its options into requests, and delivers what the workflow makes.
 */
@NullMarked
package org.mh3d.command;

import org.jspecify.annotations.NullMarked;
