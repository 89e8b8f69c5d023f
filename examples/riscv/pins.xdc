# Lattice iCE40-HX8K breakout board. The UART is the second port of its USB bridge.

set_property -dict {PACKAGE_PIN J3 IOSTANDARD LVCMOS33} [get_ports clk]
set_property -dict {PACKAGE_PIN B12 IOSTANDARD LVCMOS33} [get_ports tx]
set_property -dict {PACKAGE_PIN B5 IOSTANDARD LVCMOS33} [get_ports {led[0]}]
set_property -dict {PACKAGE_PIN B4 IOSTANDARD LVCMOS33} [get_ports {led[1]}]
set_property -dict {PACKAGE_PIN A2 IOSTANDARD LVCMOS33} [get_ports {led[2]}]
set_property -dict {PACKAGE_PIN A1 IOSTANDARD LVCMOS33} [get_ports {led[3]}]
set_property -dict {PACKAGE_PIN C5 IOSTANDARD LVCMOS33} [get_ports {led[4]}]
set_property -dict {PACKAGE_PIN C4 IOSTANDARD LVCMOS33} [get_ports {led[5]}]
set_property -dict {PACKAGE_PIN B3 IOSTANDARD LVCMOS33} [get_ports {led[6]}]
set_property -dict {PACKAGE_PIN C3 IOSTANDARD LVCMOS33} [get_ports {led[7]}]

# The board's 12 MHz oscillator
create_clock -name clk -period 83.333 [get_ports clk]
