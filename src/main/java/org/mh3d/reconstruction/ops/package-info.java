/** Each stage as a SciJava op: a static method over ImgLib2 images, declared in ops.yaml. */
@NullMarked
package org.mh3d.reconstruction.ops;

import org.jspecify.annotations.NullMarked;
