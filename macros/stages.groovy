// From two recordings to amounts with intervals, by the stages that the menu's commands call.
// In Fiji, run it from the script editor. Where the SciJava Ops engine is installed, each stage is
// also an op: OpEnvironment.build().op("mh3d.portraits").input(recording, setup).apply().
#@ File (label = "Scan of a small sample") sample
#@ File (label = "Scan of the subject") scan

import java.awt.GraphicsEnvironment
import org.mh3d.workflow.MeasureSetup
import org.mh3d.workflow.Recording
import org.mh3d.workflow.StageSetup
import org.mh3d.workflow.Stages

def plain = StageSetup.create()
def calibration = Stages.calibrate(Stages.portraits(Recording.of(sample.toPath()), plain), plain)
def setup = plain.withCalibration(calibration)

// Both are ImgLib2 images. To mend the portraits, go on with portraits.with(otherValues).
def portraits = Stages.portraits(Recording.of(scan.toPath()), setup)
def iron = Stages.deconvolve(portraits, setup)

def findings = Stages.measure(iron, MeasureSetup.DEFAULT)
findings.warnings().each { println "Warning: $it" }
findings.sources().each { source ->
    def interval = source.interval().get()
    println String.format(Locale.ROOT, "%s: %.1f ug (%.1f to %.1f) at %s mm",
        source.measurement().name(), source.measurement().iron(), interval.low(), interval.high(),
        findings.centreMm(source))
}
if (!GraphicsEnvironment.isHeadless()) {
    iron.imagePlus().show()
}
