// Times a reconstruction, and then the same with another lambda. The argument holds its options.
options = getArgument();
setBatchMode(true);
start = getTime();
run("Reconstruct MPI Scan...", options);
middle = getTime();
run("Reconstruct MPI Scan...", options + " lambda=1e-6");
end = getTime();
print("changed lambda: " + (end - middle) / 1000 + " s, after a first run of " + (middle - start) / 1000 + " s");
