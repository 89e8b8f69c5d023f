# Builds build/basys3.bit beside this script, for a Digilent Basys 3. Arguments set parameters of the top module:
#   weft -mode batch -source basys3.tcl -tclargs STEP_HZ=8

set here [file dirname [file normalize [info script]]]

set generics {-generic CLOCK_HZ=100000000}
foreach setting $argv {
    lappend generics -generic $setting
}

read_verilog [lsort [glob -directory [file join $here rtl] *.v]]
read_xdc [list [file join $here basys3.xdc]]

synth_design -top blinky -part xc7a35tcpg236-1 {*}$generics
opt_design
place_design
route_design

report_utilization
report_timing_summary

file mkdir [file join $here build]
write_bitstream -force [file join $here build basys3.bit]
