// Makes labels of the belly's phantom: one for all that has over 0.01 µg in a voxel.
// The argument is its folder.
folder = getArgument();
setBatchMode(true);
open(folder + "/belly-phantom.tif");
run("Macro...", "code=[v=v>0.01] stack");
saveAs("Tiff", folder + "/labels.tif");
