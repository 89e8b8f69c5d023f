# Builds build/arty.bit beside this script, for a Digilent Arty A7-35. Arguments set parameters of the top module:
#   weft -mode batch -source arty.tcl -tclargs BAUD=9600

set here [file dirname [file normalize [info script]]]

set generics {}
foreach setting $argv {
    lappend generics -generic $setting
}

read_verilog [lsort [glob -directory [file join $here rtl] *.v]]
read_verilog [list [file join $here xc7 soc_board.v]]
read_xdc [list [file join $here arty.xdc]]

synth_design -top soc_board -part xc7a35ticsg324-1L {*}$generics
opt_design
place_design
route_design

report_utilization
report_timing_summary

file mkdir [file join $here build]
write_bitstream -force [file join $here build arty.bit]
