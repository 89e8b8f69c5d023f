load_plugin ./absorb-luts
puts [help absorb_luts]

read_verilog flicker.v
read_xdc pins.xdc
synth_design -top flicker -part ice40hx1k-tq144
opt_design
absorb_luts -max_inputs 4
place_design
route_design
file mkdir build
write_bitstream -force build/absorb-tcl.bin
