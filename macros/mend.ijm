// Marks a patch of one slab as missing, as you would a burst of interference, and solves without it.
// The argument is the folder that holds small-vials.mdf and small-point.mdf:
//   mh3d macro macros/mend.ijm test-data
folder = getArgument();
if (folder == "") folder = getDirectory("Choose the folder test-data");

scan = folder + "/small-vials.mdf";
point = folder + "/small-point.mdf";
run("Build Harmonic Portraits...", "scan=&scan calibration=&point");

// NaN means "not measured"; zero would mean "no signal here".
Stack.getDimensions(width, height, channels, slabs, frames);
makeRectangle(0, 0, width / 2, height / 2);
for (channel = 1; channel <= channels; channel++) {
    Stack.setPosition(channel, 4, 1);
    run("Set...", "value=NaN slice");
}
run("Select None");

// The portraits carry their calibration.
run("MH3D Deconvolution...", " ");

run("Clear Results");
run("Measure Iron...", "regions=auto");
for (row = 0; row < nResults; row++)
    print("Vial " + (row + 1) + ": " + d2s(getResult("iron_ug", row), 1) + " micrograms");
