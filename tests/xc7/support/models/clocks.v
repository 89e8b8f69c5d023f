// Clock buffers and clock managers, from their descriptions in UG472 and UG953. None is built from another, so a
// BUFGCE that is read back as a BUFGCTRL is judged by two separate models.
`timescale 1ns / 1ps

module BUFGCTRL (output O, input I0, I1, S0, S1, CE0, CE1, IGNORE0, IGNORE1);
  parameter INIT_OUT = 0, PRESELECT_I0 = "FALSE", PRESELECT_I1 = "FALSE";
  parameter [0:0] IS_S0_INVERTED = 0, IS_S1_INVERTED = 0, IS_CE0_INVERTED = 0, IS_CE1_INVERTED = 0;
  parameter [0:0] IS_IGNORE0_INVERTED = 0, IS_IGNORE1_INVERTED = 0;
  wire rest = INIT_OUT != 0;
  wire want0 = (S0 ^ IS_S0_INVERTED) & (CE0 ^ IS_CE0_INVERTED);
  wire want1 = (S1 ^ IS_S1_INVERTED) & (CE1 ^ IS_CE1_INVERTED);
  // An input is let in or shut out only while it is at the resting level, unless that is ignored.
  wire free0 = I0 == rest || (IGNORE0 ^ IS_IGNORE0_INVERTED);
  wire free1 = I1 == rest || (IGNORE1 ^ IS_IGNORE1_INVERTED);
  reg on0 = PRESELECT_I0 == "TRUE", on1 = PRESELECT_I1 == "TRUE";
  always @* if (free0 && ^want0 !== 1'bx) on0 = want0 & !on1;
  always @* if (free1 && ^want1 !== 1'bx) on1 = want1 & !on0;
  assign O = on0 ? I0 : on1 ? I1 : rest;
endmodule

module clock_gate #(parameter REST = 0, ASYNC = 0) (output O, input I, CE);
  reg on = 1;
  always @* if ((I == REST || ASYNC) && ^CE !== 1'bx) on = CE;
  assign O = on ? I : REST != 0;
endmodule

module BUFGCE (output O, input I, CE);
  parameter CE_TYPE = "SYNC";
  parameter [0:0] IS_CE_INVERTED = 0;
  clock_gate #(0, CE_TYPE == "ASYNC") gate (O, I, CE ^ IS_CE_INVERTED);
endmodule

module BUFGCE_1 (output O, input I, CE);
  clock_gate #(1, 0) gate (O, I, CE);
endmodule

module BUFHCE (output O, input I, CE);
  parameter CE_TYPE = "SYNC", INIT_OUT = 0;
  parameter [0:0] IS_CE_INVERTED = 0;
  clock_gate #(INIT_OUT, CE_TYPE == "ASYNC") gate (O, I, CE ^ IS_CE_INVERTED);
endmodule

module clock_switch #(parameter REST = 0, ASYNC = 0) (output O, input I0, I1, S);
  localparam NEITHER = 2;
  integer chosen = 0;
  always @(I0, I1, S) begin
    if (chosen == 0 && S && (I0 == REST || ASYNC)) chosen = NEITHER;
    if (chosen == 1 && !S && (I1 == REST || ASYNC)) chosen = NEITHER;
    if (chosen == NEITHER && ((S ? I1 : I0) == REST || ASYNC)) chosen = S;
  end
  assign O = chosen == 0 ? I0 : chosen == 1 ? I1 : REST != 0;
endmodule

module BUFGMUX (output O, input I0, I1, S);
  parameter CLK_SEL_TYPE = "SYNC";
  clock_switch #(0, CLK_SEL_TYPE == "ASYNC") switch (O, I0, I1, S);
endmodule

module BUFGMUX_1 (output O, input I0, I1, S);
  parameter CLK_SEL_TYPE = "SYNC";
  clock_switch #(1, CLK_SEL_TYPE == "ASYNC") switch (O, I0, I1, S);
endmodule

module BUFGMUX_CTRL (output O, input I0, I1, S);
  clock_switch switch (O, I0, I1, S);
endmodule

module BUFH (output O, input I);
  assign O = I;
endmodule

module BUFIO (output O, input I);
  assign O = I;
endmodule

module BUFR (output O, input I, CE, CLR);
  parameter BUFR_DIVIDE = "BYPASS", SIM_DEVICE = "7SERIES";
  localparam DIVIDE = BUFR_DIVIDE == "BYPASS" ? 1 : BUFR_DIVIDE % 16;
  integer count = DIVIDE - 1;
  always @(posedge I, posedge CLR)
    if (CLR) count <= DIVIDE - 1;
    else if (CE !== 0) count <= (count + 1) % DIVIDE;
  assign O = BUFR_DIVIDE == "BYPASS" ? I : DIVIDE == 1 ? I & !CLR : count < DIVIDE / 2;
endmodule

// One output of a clock manager. `vco` holds the VCO's period as a real.
module manager_counter #(parameter real DIVIDE = 1, PHASE = 0, DUTY = 0.5) (input run, input [63:0] vco, output reg O);
  real period, rise;
  initial O = 0;
  always @(posedge run) begin : running
    period = DIVIDE * $bitstoreal(vco);
    // The odd delay keeps its edges apart from the steps of a test bench.
    rise = $realtime + 0.137 + period * (PHASE < 0 ? PHASE + 360 : PHASE) / 360;
    forever begin
      #(rise - $realtime) O = 1;
      #(period * DUTY) O = 0;
      rise = rise + period;
    end
  end
  always @(negedge run) begin
    disable running;
    O = 0;
  end
endmodule

// It takes its frequency from the second cycle of its input after a reset, and locks once the feedback arrives.
module manager_loop #(parameter real RATIO = 1) (input clock, feedback, reset, output run, locked, output reg [63:0] vco);
  integer edges = 0, returns = 0;
  real last = 0;
  always @(posedge clock, posedge reset)
    if (reset) edges = 0;
    else if (clock === 1 && edges < 3) begin
      vco = $realtobits(($realtime - last) * RATIO);
      last = $realtime;
      edges = edges + 1;
    end
  always @(posedge feedback, negedge run) returns <= !run ? 0 : returns + (returns < 2);
  assign run = edges == 3;
  assign locked = returns == 2;
endmodule

`define OUTPUT(n) parameter real CLKOUT``n``_PHASE = 0, CLKOUT``n``_DUTY_CYCLE = 0.5; \
  parameter CLKOUT``n``_USE_FINE_PS = "FALSE";
`define COUNTER(n, divide) \
  manager_counter #(divide, CLKOUT``n``_PHASE, CLKOUT``n``_DUTY_CYCLE) counter``n (run, vco, CLKOUT``n);
`define MANAGER(clock, multiply, divide0) \
  parameter BANDWIDTH = "OPTIMIZED", COMPENSATION = "ZHOLD", STARTUP_WAIT = "FALSE", DIVCLK_DIVIDE = 1; \
  parameter real CLKIN1_PERIOD = 0, CLKIN2_PERIOD = 0, REF_JITTER1 = 0, REF_JITTER2 = 0, CLKFBOUT_PHASE = 0; \
  parameter CLKOUT1_DIVIDE = 1, CLKOUT2_DIVIDE = 1, CLKOUT3_DIVIDE = 1, CLKOUT4_DIVIDE = 1, CLKOUT5_DIVIDE = 1; \
  parameter [0:0] IS_RST_INVERTED = 0, IS_PWRDWN_INVERTED = 0, IS_CLKINSEL_INVERTED = 0; \
  `OUTPUT(0) `OUTPUT(1) `OUTPUT(2) `OUTPUT(3) `OUTPUT(4) `OUTPUT(5) \
  wire run; \
  wire [63:0] vco; \
  wire reset = ((RST === 1) ^ IS_RST_INVERTED) | ((PWRDWN === 1) ^ IS_PWRDWN_INVERTED); \
  manager_loop #(1.0 * DIVCLK_DIVIDE / multiply) loop (clock, CLKFBIN, reset, run, LOCKED, vco); \
  manager_counter #(multiply) back (run, vco, CLKFBOUT); \
  `COUNTER(0, divide0) `COUNTER(1, CLKOUT1_DIVIDE) `COUNTER(2, CLKOUT2_DIVIDE) `COUNTER(3, CLKOUT3_DIVIDE) \
  `COUNTER(5, CLKOUT5_DIVIDE)
`define PLL(clock) \
  parameter CLKFBOUT_MULT = 5, CLKOUT0_DIVIDE = 1; \
  `MANAGER(clock, CLKFBOUT_MULT, CLKOUT0_DIVIDE) `COUNTER(4, CLKOUT4_DIVIDE)
`define MMCM(clock) \
  parameter real CLKFBOUT_MULT_F = 5, CLKOUT0_DIVIDE_F = 1; \
  parameter CLKOUT6_DIVIDE = 1, CLKOUT4_CASCADE = "FALSE", CLKFBOUT_USE_FINE_PS = "FALSE"; \
  parameter [0:0] IS_PSEN_INVERTED = 0, IS_PSINCDEC_INVERTED = 0; \
  `OUTPUT(6) `MANAGER(clock, CLKFBOUT_MULT_F, CLKOUT0_DIVIDE_F) `COUNTER(6, CLKOUT6_DIVIDE) \
  `COUNTER(4, CLKOUT4_DIVIDE * (CLKOUT4_CASCADE == "TRUE" ? CLKOUT6_DIVIDE : 1)) \
  assign {CLKFBOUTB, CLKOUT0B, CLKOUT1B, CLKOUT2B, CLKOUT3B} = \
    {5{run}} & ~{CLKFBOUT, CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3};
`define SELECTED ((CLKINSEL !== 0) ^ IS_CLKINSEL_INVERTED ? CLKIN1 : CLKIN2)

`define PLL_PINS input CLKIN1, CLKFBIN, RST, PWRDWN, \
  output CLKFBOUT, CLKOUT0, CLKOUT1, CLKOUT2, CLKOUT3, CLKOUT4, CLKOUT5, LOCKED
`define MMCM_PINS `PLL_PINS, CLKOUT6, CLKFBOUTB, CLKOUT0B, CLKOUT1B, CLKOUT2B, CLKOUT3B
// The reconfiguration port and the dynamic phase shift have no behaviour here.
`define ADVANCED_PINS input CLKIN2, CLKINSEL, DCLK, DEN, DWE, input [6:0] DADDR, input [15:0] DI, \
  output [15:0] DO, output DRDY

module PLLE2_BASE (`PLL_PINS);
  `PLL(CLKIN1)
endmodule

module PLLE2_ADV (`PLL_PINS, `ADVANCED_PINS);
  `PLL(`SELECTED)
endmodule

module MMCME2_BASE (`MMCM_PINS);
  `MMCM(CLKIN1)
endmodule

module MMCME2_ADV (`MMCM_PINS, `ADVANCED_PINS, PSDONE, CLKFBSTOPPED, CLKINSTOPPED, input PSCLK, PSEN, PSINCDEC);
  `MMCM(`SELECTED)
endmodule
