"""The touch map (file 1E) and the icon table (file 1D) of HMI terminals."""
