"""What the kernels share: compiling, the cache, random draws and the data's layout."""
