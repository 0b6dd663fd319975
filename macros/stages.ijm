// The method stage by stage: portraits, calibration, PSFs, deconvolution.
// The argument is the folder that holds small-vials.mdf and small-point.mdf:
//   mh3d macro macros/stages.ijm test-data
folder = getArgument();
if (folder == "") folder = getDirectory("Choose the folder test-data");

scan = folder + "/small-vials.mdf";
point = folder + "/small-point.mdf";
json = getDirectory("temp") + "mh3d-stages-" + d2s(getTime(), 0) + ".json";
setBatchMode(true);

// The small sample's portraits give the calibration.
run("Build Harmonic Portraits...", "scan=&point");
run("Calibrate Harmonics...", "output=&json");

// The scan's portraits. Mend them here with ImageJ's tools, if they need it.
run("Build Harmonic Portraits...", "scan=&scan calibration=&json");
portraits = getTitle();

run("Generate Harmonic PSFs...", "scan=&scan calibration=&json");
psf = getTitle();

run("MH3D Deconvolution...", "portraits=&portraits psf=&psf");
deleted = File.delete(json);

run("Clear Results");
run("Measure Iron...", "regions=auto");
for (row = 0; row < nResults; row++)
    print("Vial " + (row + 1) + ": " + d2s(getResult("iron_ug", row), 1) + " micrograms");
setBatchMode(false);
