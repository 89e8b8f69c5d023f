# Lattice iCEstick

set_property -dict {PACKAGE_PIN 21 IOSTANDARD LVCMOS33} [get_ports clk]
set_property -dict {PACKAGE_PIN 99 IOSTANDARD LVCMOS33} [get_ports {red[0]}]
set_property -dict {PACKAGE_PIN 98 IOSTANDARD LVCMOS33} [get_ports {red[1]}]
set_property -dict {PACKAGE_PIN 97 IOSTANDARD LVCMOS33} [get_ports {red[2]}]
set_property -dict {PACKAGE_PIN 96 IOSTANDARD LVCMOS33} [get_ports {red[3]}]
set_property -dict {PACKAGE_PIN 95 IOSTANDARD LVCMOS33} [get_ports green]

# The board's 12 MHz oscillator
create_clock -name clk -period 83.333 [get_ports clk]
