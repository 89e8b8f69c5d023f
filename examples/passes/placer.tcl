load_plugin ./swap-placer
edit_pipeline -replace place_design -with swap_placer -options {rounds 400}

open_checkpoint build/flicker.dcp
opt_design
place_design
route_design
write_bitstream -force build/placer-tcl.bin
