# Builds build/blinky.bin beside this script. Arguments set parameters of the top module:
#   weft -mode batch -source build.tcl -tclargs STEP_HZ=8

set here [file dirname [file normalize [info script]]]

set generics {}
foreach setting $argv {
    lappend generics -generic $setting
}

read_verilog [lsort [glob -directory [file join $here rtl] *.v]]
read_xdc [list [file join $here pins.xdc]]

synth_design -top blinky -part ice40hx1k-tq144 {*}$generics
opt_design
place_design
route_design

report_utilization
report_timing_summary

file mkdir [file join $here build]
write_bitstream -force [file join $here build blinky.bin]
