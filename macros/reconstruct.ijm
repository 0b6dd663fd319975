// Reconstructs the example scan, and lists the iron in each of its vials.
// The argument is the folder that holds small-vials.mdf and small-point.mdf:
//   mh3d macro macros/reconstruct.ijm test-data
folder = getArgument();
if (folder == "") folder = getDirectory("Choose the folder test-data");

scan = folder + "/small-vials.mdf";
point = folder + "/small-point.mdf";
run("Reconstruct MPI Scan...", "scan=&scan calibration=&point");

run("Clear Results");
run("Measure Iron...", "regions=auto");
for (row = 0; row < nResults; row++)
    print("Vial " + (row + 1) + ": " + d2s(getResult("iron_ug", row), 1) + " micrograms");
