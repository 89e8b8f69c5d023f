# iCEBreaker. The UART is the second port of its USB bridge.

set_property -dict {PACKAGE_PIN 35 IOSTANDARD LVCMOS33} [get_ports clk]
set_property -dict {PACKAGE_PIN 6 IOSTANDARD LVCMOS33} [get_ports rx]
set_property -dict {PACKAGE_PIN 9 IOSTANDARD LVCMOS33} [get_ports tx]
set_property -dict {PACKAGE_PIN 11 IOSTANDARD LVCMOS33} [get_ports red_n]
set_property -dict {PACKAGE_PIN 37 IOSTANDARD LVCMOS33} [get_ports green_n]

# The board's 12 MHz oscillator
create_clock -name clk -period 83.333 [get_ports clk]
