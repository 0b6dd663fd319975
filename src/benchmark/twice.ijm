// Prints the seconds of a first reconstruction, and of another file's after it. The argument is their folder.
folder = getArgument();
rest = ".mdf] calibration=[" + folder + "/point.json] output=[" + folder + "/iron.tif]";
setBatchMode(true);
start = getTime();
run("Reconstruct MPI Scan...", "scan=[" + folder + "/21" + rest);
middle = getTime();
run("Reconstruct MPI Scan...", "scan=[" + folder + "/again" + rest);
print((middle - start) / 1000 + " " + (getTime() - middle) / 1000);
