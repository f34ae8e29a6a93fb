player = executable('ambiplayer', 'ambiplayer.c', dependencies: [gst_dep, libm_dep])
