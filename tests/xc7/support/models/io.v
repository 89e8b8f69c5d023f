// The IO primitives that Yosys has no behaviour for. The registers follow their documented timing. The SERDES
// show each setting and pin in their outputs, but do not have the latency of the chip. A delay line has no delay.

module IBUFDS (output O, input I, IB);
  parameter IOSTANDARD = "DEFAULT", DIFF_TERM = "FALSE", IBUF_LOW_PWR = "TRUE";
  assign O = I ^ IB ? I : 1'b0;
endmodule

module IBUFDS_DIFF_OUT (output O, OB, input I, IB);
  parameter IOSTANDARD = "DEFAULT";
  assign O = I ^ IB ? I : 1'b0, OB = !O;
endmodule

module OBUFTDS (output O, OB, input I, T);
  parameter IOSTANDARD = "DEFAULT", SLEW = "SLOW";
  assign {O, OB} = T ? 2'bzz : {I, !I};
endmodule

module OBUFDS (output O, OB, input I);
  parameter IOSTANDARD = "DEFAULT", SLEW = "SLOW";
  assign {O, OB} = {I, !I};
endmodule

module IOBUFDS (output O, inout IO, IOB, input I, T);
  parameter IOSTANDARD = "DEFAULT", SLEW = "SLOW";
  assign IO = T ? 1'bz : I, IOB = T ? 1'bz : !I;
  assign O = IO ^ IOB ? IO : 1'b0;
endmodule

module IDDR (output Q1, Q2, input C, CE, D, R, S);
  parameter DDR_CLK_EDGE = "OPPOSITE_EDGE", SRTYPE = "SYNC";
  parameter [0:0] INIT_Q1 = 0, INIT_Q2 = 0, IS_C_INVERTED = 0;
  reg rise = INIT_Q1, fall = INIT_Q2, rise_late = INIT_Q1, fall_late = INIT_Q2;
  wire clock = C ^ IS_C_INVERTED, clear = R === 1'b1, forced = clear || S === 1'b1;
  wire at_once = SRTYPE == "ASYNC" && forced;
  reg was = 1'bx;
  always @(clock, posedge at_once) begin
    if (at_once) {rise, fall, rise_late, fall_late} <= {4{!clear}};
    else if (was === 1'b0 && clock) begin
      if (forced) {rise, rise_late, fall_late} <= {3{!clear}};
      else if (CE !== 1'b0) {rise, rise_late, fall_late} <= {D, rise, fall};
    end else if (was === 1'b1 && !clock) fall <= forced ? !clear : CE !== 1'b0 ? D : fall;
    was = clock;
  end
  assign Q1 = DDR_CLK_EDGE == "SAME_EDGE_PIPELINED" ? rise_late : rise;
  assign Q2 = DDR_CLK_EDGE == "OPPOSITE_EDGE" ? fall : fall_late;
endmodule

module ODDR (output reg Q, input C, CE, D1, D2, R, S);
  parameter DDR_CLK_EDGE = "OPPOSITE_EDGE", SRTYPE = "SYNC";
  parameter [0:0] INIT = 0, IS_C_INVERTED = 0, IS_D1_INVERTED = 0, IS_D2_INVERTED = 0;
  reg held = INIT;
  initial Q = INIT;
  wire clock = C ^ IS_C_INVERTED, clear = R === 1'b1, forced = clear || S === 1'b1;
  wire at_once = SRTYPE == "ASYNC" && forced, first = D1 ^ IS_D1_INVERTED, second = D2 ^ IS_D2_INVERTED;
  reg was = 1'bx;
  // Like a flip-flop of Yosys's, it takes the step from X at the start as an edge.
  always @(clock, posedge at_once) begin
    if (at_once) {Q, held} <= {2{!clear}};
    else if (was !== 1'b1 && clock) {Q, held} <= forced ? {2{!clear}} : CE !== 1'b0 ? {first, second} : {Q, Q};
    else if (was === 1'b1 && !clock)
      Q <= forced ? !clear : CE === 1'b0 ? Q : DDR_CLK_EDGE == "SAME_EDGE" ? held : second;
    was = clock;
  end
endmodule

module IDELAYCTRL (output reg RDY = 0, input REFCLK, RST);
  always @(posedge REFCLK, posedge RST) RDY <= !RST;
endmodule

module IDELAYE2 (
  output DATAOUT, output reg [4:0] CNTVALUEOUT,
  input C, CE, CINVCTRL, DATAIN, IDATAIN, INC, LD, LDPIPEEN, REGRST, input [4:0] CNTVALUEIN
);
  parameter IDELAY_TYPE = "FIXED", DELAY_SRC = "IDATAIN", IDELAY_VALUE = 0, REFCLK_FREQUENCY = 200.0;
  parameter CINVCTRL_SEL = "FALSE", HIGH_PERFORMANCE_MODE = "FALSE", PIPE_SEL = "FALSE";
  parameter [0:0] IS_DATAIN_INVERTED = 0, IS_IDATAIN_INVERTED = 0;
  initial CNTVALUEOUT = IDELAY_VALUE;
  assign DATAOUT = DELAY_SRC == "DATAIN" ? DATAIN ^ IS_DATAIN_INVERTED : IDATAIN ^ IS_IDATAIN_INVERTED;
  always @(posedge C)
    if (IDELAY_TYPE != "FIXED") begin
      if (LD) CNTVALUEOUT <= IDELAY_TYPE == "VAR_LOAD" ? CNTVALUEIN : IDELAY_VALUE;
      else if (CE) CNTVALUEOUT <= CNTVALUEOUT + (INC ? 5'd1 : -5'd1);
    end
endmodule

module ISERDESE2 (
  output O, Q1, Q2, Q3, Q4, Q5, Q6, Q7, Q8, SHIFTOUT1, SHIFTOUT2,
  input BITSLIP, CE1, CE2, CLK, CLKB, CLKDIV, CLKDIVP, D, DDLY, DYNCLKDIVSEL, DYNCLKSEL, OCLK, OCLKB, OFB, RST,
  input SHIFTIN1, SHIFTIN2
);
  parameter DATA_RATE = "DDR", DATA_WIDTH = 4, INTERFACE_TYPE = "MEMORY", IOBDELAY = "NONE", NUM_CE = 2;
  parameter OFB_USED = "FALSE", SERDES_MODE = "MASTER";
  parameter [0:0] INIT_Q1 = 0, INIT_Q2 = 0, INIT_Q3 = 0, INIT_Q4 = 0, IS_CLK_INVERTED = 0, IS_CLKB_INVERTED = 0;
  parameter [0:0] SRVAL_Q1 = 0, SRVAL_Q2 = 0, SRVAL_Q3 = 0, SRVAL_Q4 = 0;
  localparam SLAVE = SERDES_MODE == "SLAVE";
  wire data = OFB_USED == "TRUE" ? OFB : IOBDELAY == "IFD" || IOBDELAY == "BOTH" ? DDLY : D;
  wire first = CLK ^ IS_CLK_INVERTED, second = CLKB ^ IS_CLKB_INVERTED;
  wire enable = CE1 !== 1'b0 && (NUM_CE == 1 || CE2 !== 1'b0);
  reg [7:0] bits = {INIT_Q4, INIT_Q3, INIT_Q2, INIT_Q1}, word = 0;
  reg slipped = 0;
  task take(input value);
    if (RST) bits <= {SRVAL_Q4, SRVAL_Q3, SRVAL_Q2, SRVAL_Q1};
    else if (enable) bits <= {bits[6:0], value};
  endtask
  always @(posedge first) take(SLAVE ? SHIFTIN1 : data);
  always @(posedge second) if (DATA_RATE == "DDR") take(SLAVE ? !SHIFTIN2 : data);
  always @(posedge CLKDIV) begin
    slipped <= slipped ^ (BITSLIP === 1'b1);
    word <= (slipped ? {bits[0], bits[7:1]} : bits) & ((1 << DATA_WIDTH - 6 * SLAVE) - 1);
  end
  assign {Q8, Q7, Q6, Q5, Q4, Q3, Q2, Q1} = word, {SHIFTOUT1, SHIFTOUT2} = {bits[5], !bits[5]};
  assign O = IOBDELAY == "IBUF" || IOBDELAY == "BOTH" ? DDLY : D;
endmodule

module OSERDESE2 (
  output OFB, OQ, SHIFTOUT1, SHIFTOUT2, TBYTEOUT, TFB, TQ,
  input CLK, CLKDIV, D1, D2, D3, D4, D5, D6, D7, D8, OCE, RST, SHIFTIN1, SHIFTIN2, T1, T2, T3, T4, TBYTEIN, TCE
);
  parameter DATA_RATE_OQ = "DDR", DATA_RATE_TQ = "DDR", DATA_WIDTH = 4, SERDES_MODE = "MASTER", TRISTATE_WIDTH = 4;
  parameter [0:0] INIT_OQ = 0, INIT_TQ = 0, SRVAL_OQ = 0, SRVAL_TQ = 0, IS_CLK_INVERTED = 0, IS_CLKDIV_INVERTED = 0;
  parameter [0:0] IS_D1_INVERTED = 0, IS_D2_INVERTED = 0, IS_D3_INVERTED = 0, IS_D4_INVERTED = 0;
  parameter [0:0] IS_D5_INVERTED = 0, IS_D6_INVERTED = 0, IS_D7_INVERTED = 0, IS_D8_INVERTED = 0;
  parameter [0:0] IS_T1_INVERTED = 0, IS_T2_INVERTED = 0, IS_T3_INVERTED = 0, IS_T4_INVERTED = 0;
  wire [7:0] data = {D8, D7, D6, D5, D4, D3, D2, D1} ^ {
    IS_D8_INVERTED, IS_D7_INVERTED, IS_D6_INVERTED, IS_D5_INVERTED,
    IS_D4_INVERTED, IS_D3_INVERTED, IS_D2_INVERTED, IS_D1_INVERTED};
  wire [3:0] floats = {T4, T3, T2, T1} ^ {IS_T4_INVERTED, IS_T3_INVERTED, IS_T2_INVERTED, IS_T1_INVERTED};
  wire fast = CLK ^ IS_CLK_INVERTED, slow = CLKDIV ^ IS_CLKDIV_INVERTED;
  reg [7:0] word = 0;
  reg [3:0] gaps = 0;
  reg out = INIT_OQ, off = INIT_TQ;
  integer at = 0;
  always @(posedge slow) {word, gaps} <= {data, floats};
  task send;
    begin
      if (RST) out <= SRVAL_OQ;
      else if (OCE !== 1'b0) out <= at < 8 ? word[at] : at[0] ? SHIFTIN2 : SHIFTIN1;
      if (RST) off <= SRVAL_TQ;
      else if (TCE !== 1'b0) off <= TRISTATE_WIDTH == 4 ? gaps[at % 4] : floats[0];
      at <= RST ? 0 : (at + 1) % DATA_WIDTH;
    end
  endtask
  always @(posedge fast) send;
  always @(negedge fast) if (DATA_RATE_OQ == "DDR") send;
  assign OQ = out, OFB = out, TQ = DATA_RATE_TQ == "BUF" ? floats[0] : off;
  assign {SHIFTOUT2, SHIFTOUT1} = word[(at < 8 ? 2 : at - 6 - at % 2) +: 2];
endmodule
