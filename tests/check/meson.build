subdir('geometry')
subdir('scale')
subdir('transform')
subdir('source')
