"""One file for each family. A new file here is found by itself."""
