// The parts of a LUT RAM, which Yosys has no models of. Each wraps Yosys's RAM64X1D.

module RAMD64E (
  output O,
  input CLK, WE, I,
  input RADR0, RADR1, RADR2, RADR3, RADR4, RADR5,
  input WADR0, WADR1, WADR2, WADR3, WADR4, WADR5, WADR6, WADR7
);
  parameter [63:0] INIT = 0;
  parameter [0:0] IS_CLK_INVERTED = 0;
  parameter [1:0] RAM_ADDRESS_MASK = 0;
  parameter [1:0] RAM_ADDRESS_SPACE = 0;
  wire addressed = (({WADR7, WADR6} ^ RAM_ADDRESS_SPACE) & RAM_ADDRESS_MASK) == 0;
  RAM64X1D #(.INIT(INIT), .IS_WCLK_INVERTED(IS_CLK_INVERTED)) ram (
    .DPO(O), .D(I), .WCLK(CLK), .WE(WE & addressed),
    .A0(WADR0), .A1(WADR1), .A2(WADR2), .A3(WADR3), .A4(WADR4), .A5(WADR5),
    .DPRA0(RADR0), .DPRA1(RADR1), .DPRA2(RADR2), .DPRA3(RADR3), .DPRA4(RADR4), .DPRA5(RADR5));
endmodule

module RAMD32 (
  output O,
  input CLK, WE, I,
  input RADR0, RADR1, RADR2, RADR3, RADR4,
  input WADR0, WADR1, WADR2, WADR3, WADR4
);
  parameter [31:0] INIT = 0;
  parameter [0:0] IS_CLK_INVERTED = 0;
  RAM64X1D #(.INIT({32'b0, INIT}), .IS_WCLK_INVERTED(IS_CLK_INVERTED)) ram (
    .DPO(O), .D(I), .WCLK(CLK), .WE(WE),
    .A0(WADR0), .A1(WADR1), .A2(WADR2), .A3(WADR3), .A4(WADR4), .A5(1'b0),
    .DPRA0(RADR0), .DPRA1(RADR1), .DPRA2(RADR2), .DPRA3(RADR3), .DPRA4(RADR4), .DPRA5(1'b0));
endmodule
