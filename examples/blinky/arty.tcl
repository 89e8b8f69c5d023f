# Builds build/arty.bit beside this script, for a Digilent Arty A7-35. Arguments set parameters of the top module:
#   weft -mode batch -source arty.tcl -tclargs STEP_HZ=8

set here [file dirname [file normalize [info script]]]

set generics {-generic CLOCK_HZ=100000000}
foreach setting $argv {
    lappend generics -generic $setting
}

read_verilog [lsort [glob -directory [file join $here rtl] *.v]]
read_xdc [list [file join $here arty.xdc]]

synth_design -top blinky -part xc7a35ticsg324-1L {*}$generics
opt_design
place_design
route_design

report_utilization
report_timing_summary

file mkdir [file join $here build]
write_bitstream -force [file join $here build arty.bit]
