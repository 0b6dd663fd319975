// Runs each command in batch mode, and prints what it left for the next line.
folder = getArgument() + "/";
scan = folder + "small-vials.mdf";
point = folder + "small-point.mdf";
json = folder + "point.json";
few = " iterations=10 pixel_size=4 voxel_depth=2";
setBatchMode(true);

run("Calibrate Harmonics...", "scan=&point output=&json");
print("calibrate: " + File.exists(json));
run("Reconstruct MPI Scan...", "scan=&scan calibration=&json show_projections show_residuals");
print("reconstruct: " + getTitle() + " " + getInfo("stop_reason") + " " + nImages);
run("Measure Iron...", " ");
print("measure: " + nResults);
run("Export Iron Image...", "output=[" + folder + "iron.nii.gz]");
print("export: " + File.exists(folder + "iron.nii.gz"));
run("Overlay on Anatomy...", "anatomy=[" + folder + "iron.nii.gz] landmarks=none");
print("overlay: " + is("composite"));
close();
run("Show Projections...", "image=small-vials-iron log_scale");
print("project: " + bitDepth());
run("Make Figure...", "image=small-vials-iron view=slices dpi=72");
print("figure: " + getTitle());
run("Generate Harmonic PSFs...", "calibration=&json harmonics=3");
print("psf: " + getInfo("slice.label"));
run("Build Harmonic Portraits...", "scan=&scan calibration=&json");
portraits = getTitle();
print("portraits: " + portraits);
makeRectangle(0, 0, 30, 35);
run("Calibrate Harmonics...", "core_diameter=22 output=[" + folder + "phases.json]");
print("drawn region: " + (indexOf(File.openAsString(folder + "phases.json"), '"region": "selection"') > 0));
run("Select None");
run("Synthesize Scan from Portraits...", "scan=&scan output=[" + folder + "again.mdf]");
print("synthesize: " + File.exists(folder + "again.mdf"));
run("MHAD Native Image...", "portraits=&portraits");
print("mhad: " + getInfo("command"));
run("MH3D Deconvolution...", "portraits=&portraits output=[" + folder + "iron.mdf]" + few);
print("deconvolve: " + getInfo("pixel_size"));
run("MPI Data Format (MDF)...", "open=[" + folder + "iron.mdf]");
print("open: " + getTitle());
run("Sweep Regularization...", "scan=&scan calibration=&json methods=mh3d lambdas=1e-6,1e-5" + few);
print("sweep: " + getInfo("command"));
run("Batch Reconstruct MPI Scans...", "scans=&scan calibration=&json output=[" + folder + "images]" + few);
print("batch: " + File.exists(folder + "images/small-vials-iron.tif"));

run("Close All");
run("Inspect MPI Scan...", "scan=&scan");
print("inspect: " + (nImages > 0));
run("Close All");
run("Run Validation Experiment...", "name=psfs quick");
print("experiment: " + nImages);
run("Simulate MPI Scan...", "phantom=point scanner=small slabs=2 output=[" + folder + "simulated.mdf]");
print("simulate: " + File.exists(folder + "simulated.mdf"));
run("Make Example Study...", "output=[" + folder + "mice]");
print("example-study: " + File.exists(folder + "mice/sheet.csv"));
run("Make Example Study...", "kind=images output=[" + folder + "dicom]");
run("Fit Iron Standards...", "table=[" + folder + "dicom/series.csv] output=[" + folder + "standard.json]");
print("standards: " + File.exists(folder + "standard.json"));

newImage("samples", "32-bit noise", 1600, 1, 1);
saveAs("Raw Data", folder + "samples.raw");
File.saveString("x_mm\n0\n1\n2\n3\n", folder + "focus.csv");
run("Import Raw MPI Samples...", "samples=[" + folder + "samples.raw] trajectory=[" + folder + "focus.csv]"
    + " output=[" + folder + "imported.mdf] sample_type=float32 byte_order=big motion=stepped sample_rate=400000"
    + " drive_frequency=25000 drive_amplitude=5 drive_axis=x gradient=2,-1,-1");
print("import: " + File.exists(folder + "imported.mdf"));
