// RAMB18E1 and RAMB36E1, after UG473. Yosys declares them with no behaviour.

// Bit 0 of each pair of pins is port A's. A word or an output is {8 parity bits, 64 data bits}.
module block_ram #(
  parameter BYTES = 4, RAM_MODE = "TDP", EXTENSION_A = "NONE", EXTENSION_B = "NONE", ECC_READ = 0, ECC_WRITE = 0,
  parameter READ_WIDTH_A = 0, READ_WIDTH_B = 0, WRITE_WIDTH_A = 0, WRITE_WIDTH_B = 0, DOA_REG = 0, DOB_REG = 0,
  parameter WRITE_MODE_A = "", WRITE_MODE_B = "", RSTREG_PRIORITY_A = "", RSTREG_PRIORITY_B = "",
  parameter [9*BYTES-1:0] INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0,
  parameter [32767:0] DATA = 0, parameter [4095:0] PARITY = 0
) (
  input [1:0] clock, enable, reset, register_enable, register_reset, cascade, inject, input [31:0] address,
  input [BYTES-1:0] write_a, input [2*BYTES-1:0] write_b,
  input [16*BYTES-1:0] data_in, input [2*BYTES-1:0] parity_in,
  output [16*BYTES-1:0] data_out, output [2*BYTES-1:0] parity_out, output [10:0] status, output reg [7:0] code = 0
);
  localparam SDP = RAM_MODE == "SDP", D = 8 * BYTES, WIDE = 18 * BYTES;
  reg [71:0] words [0:511];
  reg [32767:0] data;
  reg [4095:0] parity;
  integer n;
  initial begin
    {parity, data} = {PARITY, DATA};
    for (n = 0; n < 512; n = n + 1) words[n] = {parity[8*n +: 8], data[64*n +: 64]};
  end

  function [71:0] word_of(input [7:0] parity, input [63:0] data); word_of = {parity, data}; endfunction
  function integer data_bits(input integer width); data_bits = width - width / 9; endfunction
  function [71:0] ones(input integer width);
    ones = {~(8'hff << width / 9), ~({64{1'b1}} << data_bits(width))};
  endfunction
  function [71:0] up(input [71:0] word, input [5:0] by); up = {word[71:64] << by / 8, word[63:0] << by}; endfunction
  function [71:0] down(input [71:0] word, input [5:0] by); down = {word[71:64] >> by / 8, word[63:0] >> by}; endfunction
  // INIT and SRVAL have their parity right above the data of the width in use.
  function [71:0] unpack(input [35:0] value, input integer width);
    unpack = word_of(value >> data_bits(width), value) & ones(width);
  endfunction
  function [71:0] preset(input [35:0] value, input [35:0] upper, input integer width);
    preset = width == WIDE ? unpack(value, WIDE / 2) | up(unpack(upper, WIDE / 2), D) : unpack(value, width);
  endfunction

  // A Hamming code: data bits take the places from 3 up that are no power of two.
  function [6:0] place(input integer index);
    place = index + 3 + (index > 0) + (index > 3) + (index > 10) + (index > 25) + (index > 56);
  endfunction
  function [7:0] hamming(input [63:0] word);
    integer k;
    begin
      hamming = 0;
      for (k = 0; k < 64; k = k + 1) if (word[k]) hamming = hamming ^ place(k);
      hamming[7] = ^{word, hamming[6:0]};
    end
  endfunction
  // Gives {double error, single error, word}.
  function [73:0] corrected(input [71:0] word);
    reg [6:0] syndrome;
    integer k;
    begin
      syndrome = hamming(word[63:0]) ^ word[70:64];
      corrected = {!(^word) && syndrome != 0, ^word, word};
      for (k = 0; k < 64; k = k + 1) if (^word && syndrome == place(k)) corrected[k] = !word[k];
      for (k = 0; k < 8; k = k + 1) if (^word && syndrome == (1 << k) % 128) corrected[64+k] = !word[64+k];
    end
  endfunction

  genvar p;
  for (p = 0; p < 2; p = p + 1) begin : port
    localparam READ = p ? (SDP ? 0 : READ_WIDTH_B) : READ_WIDTH_A, WRITE = p ? WRITE_WIDTH_B : SDP ? 0 : WRITE_WIDTH_A;
    localparam MODE = p ? WRITE_MODE_B : WRITE_MODE_A, EXTENSION = p ? EXTENSION_B : EXTENSION_A;
    localparam READ_FIRST = MODE == "READ_FIRST", NO_CHANGE = MODE == "NO_CHANGE";
    localparam REGCE_FIRST = (p ? RSTREG_PRIORITY_B : RSTREG_PRIORITY_A) == "REGCE";
    localparam [71:0] READ_ONES = ones(READ), WRITE_ONES = ones(WRITE);
    localparam [5:0] READ_STEP = -data_bits(READ), WRITE_STEP = -data_bits(WRITE);
    wire [15:0] at = address[16*p +: 16];
    wire [7:0] we = p ? write_b : write_a;
    reg [71:0] latch, register, srval, old, in, mask;
    reg [10:0] latch_status = 0, register_status = 0;
    reg latch_below = 0, register_below = 0;
    // The last read and the last write, as {time, row}, with the bits of the row that they touched.
    reg [72:0] read = 0, written = 1;
    reg [71:0] written_bits;
    reg [5:0] read_at;
    integer k;
    initial begin
      latch = preset(p ? INIT_B : INIT_A, INIT_B, READ);
      register = latch;
      srval = preset(p ? SRVAL_B : SRVAL_A, SRVAL_B, READ);
    end

    always @(posedge clock[p]) begin
      if (register_reset[p] && (register_enable[p] || !REGCE_FIRST)) register <= srval;
      else if (register_enable[p]) register <= latch;
      if (register_enable[p]) {register_status, register_below} <= {latch_status, latch_below};

      mask = 0;
      if (enable[p] && we) for (k = 0; k < 8; k = k + 1) {mask[64+k], mask[8*k +: 8]} = {9{we[k]}};
      mask = mask & WRITE_ONES;
      if (enable[p] && (reset[p] || !NO_CHANGE || !mask)) latch_below <= !at[15];
      if (enable[p] && (EXTENSION == "NONE" || at[15] == (EXTENSION == "UPPER"))) begin
        old = words[at[14:6]];
        in = WRITE == WIDE ? word_of(parity_in, data_in) : word_of(parity_in[BYTES*p +: BYTES], data_in[D*p +: D]);
        if (ECC_WRITE && p) begin
          in[71:64] = hamming(in[63:0]);
          code <= in[71:64];
        end
        if (ECC_READ || ECC_WRITE) {in[62], in[30]} = {in[62], in[30]} ^ {inject[1], |inject};
        mask = up(mask, at[5:0] & WRITE_STEP);
        in = old & ~mask | up(in, at[5:0] & WRITE_STEP) & mask;
        if (mask) begin
          // A bit at a time, as the other port may write the rest of the row.
          for (k = 0; k < 72; k = k + 1) if (mask[k]) words[at[14:6]][k] <= in[k];
          {written, written_bits} <= {$realtobits($realtime), at[14:6], mask};
        end
        if (reset[p]) latch <= srval;
        else if (!NO_CHANGE || !mask) begin
          if (ECC_READ && !p) {latch_status, latch} <= {at[14:6], corrected(old)};
          else latch <= down(READ_FIRST ? old : in, at[5:0] & READ_STEP) & READ_ONES;
          {read, read_at} <= {$realtobits($realtime), at[14:6], at[5:0] & READ_STEP};
        end
      end
    end

    // What the other port writes at the same instant is unknown, unless that port reads first.
    always @(read or port[1-p].written)
      if (read == port[1-p].written && !port[1-p].READ_FIRST)
        latch <= latch ^ {72{1'bx}} & down(port[1-p].written_bits, read_at) & READ_ONES;

    localparam REGISTERED = p ? DOB_REG : DOA_REG;
    wire below = EXTENSION == "UPPER" && (REGISTERED ? register_below : latch_below);
    wire [71:0] out = below ? cascade[p] : REGISTERED ? register : latch;
  end

  assign data_out = READ_WIDTH_A == WIDE ? port[0].out[63:0] : {port[1].out[D-1:0], port[0].out[D-1:0]};
  assign parity_out = READ_WIDTH_A == WIDE ? port[0].out[71:64] : {port[1].out[64 +: BYTES], port[0].out[64 +: BYTES]};
  assign status = DOA_REG ? port[0].register_status : port[0].latch_status;
endmodule

`define BLOCK_RAM_PARAMETERS \
  parameter RAM_MODE = "TDP", WRITE_MODE_A = "WRITE_FIRST", WRITE_MODE_B = "WRITE_FIRST", INIT_FILE = "NONE"; \
  parameter READ_WIDTH_A = 0, READ_WIDTH_B = 0, WRITE_WIDTH_A = 0, WRITE_WIDTH_B = 0, DOA_REG = 0, DOB_REG = 0; \
  parameter RSTREG_PRIORITY_A = "RSTREG", RSTREG_PRIORITY_B = "RSTREG", SIM_DEVICE = "7SERIES"; \
  parameter RDADDR_COLLISION_HWCONFIG = "DELAYED_WRITE", SIM_COLLISION_CHECK = "ALL"; \
  parameter [0:0] IS_CLKARDCLK_INVERTED = 0, IS_ENARDEN_INVERTED = 0, IS_RSTRAMARSTRAM_INVERTED = 0; \
  parameter [0:0] IS_CLKBWRCLK_INVERTED = 0, IS_ENBWREN_INVERTED = 0, IS_RSTRAMB_INVERTED = 0; \
  parameter [0:0] IS_RSTREGARSTREG_INVERTED = 0, IS_RSTREGB_INVERTED = 0;

`define BLOCK_RAM_SETTINGS \
  .RAM_MODE(RAM_MODE), .READ_WIDTH_A(READ_WIDTH_A), .READ_WIDTH_B(READ_WIDTH_B), \
  .WRITE_WIDTH_A(WRITE_WIDTH_A), .WRITE_WIDTH_B(WRITE_WIDTH_B), .WRITE_MODE_A(WRITE_MODE_A), \
  .WRITE_MODE_B(WRITE_MODE_B), .DOA_REG(DOA_REG), .DOB_REG(DOB_REG), \
  .RSTREG_PRIORITY_A(RSTREG_PRIORITY_A), .RSTREG_PRIORITY_B(RSTREG_PRIORITY_B), .INIT_A(INIT_A), \
  .INIT_B(INIT_B), .SRVAL_A(SRVAL_A), .SRVAL_B(SRVAL_B)

`define BLOCK_RAM_PINS \
  .clock({CLKBWRCLK ^ IS_CLKBWRCLK_INVERTED, CLKARDCLK ^ IS_CLKARDCLK_INVERTED}), \
  .enable({ENBWREN ^ IS_ENBWREN_INVERTED, ENARDEN ^ IS_ENARDEN_INVERTED}), \
  .reset({RSTRAMB ^ IS_RSTRAMB_INVERTED, RSTRAMARSTRAM ^ IS_RSTRAMARSTRAM_INVERTED}), \
  .register_reset({RSTREGB ^ IS_RSTREGB_INVERTED, RSTREGARSTREG ^ IS_RSTREGARSTREG_INVERTED}), \
  .register_enable({REGCEB, REGCEAREGCE}), .write_a(WEA), .write_b(WEBWE), .data_in({DIBDI, DIADI}), \
  .parity_in({DIPBDIP, DIPADIP}), .data_out({DOBDO, DOADO}), .parity_out({DOPBDOP, DOPADOP})

module RAMB18E1 (
  input CLKARDCLK, ENARDEN, REGCEAREGCE, RSTRAMARSTRAM, RSTREGARSTREG,
  input CLKBWRCLK, ENBWREN, REGCEB, RSTRAMB, RSTREGB,
  input [13:0] ADDRARDADDR, ADDRBWRADDR, input [1:0] WEA, input [3:0] WEBWE,
  input [15:0] DIADI, DIBDI, input [1:0] DIPADIP, DIPBDIP,
  output [15:0] DOADO, DOBDO, output [1:0] DOPADOP, DOPBDOP
);
  `BLOCK_RAM_PARAMETERS
  parameter [17:0] INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0;
  parameter [255:0] INIT_00=0, INIT_01=0, INIT_02=0, INIT_03=0, INIT_04=0, INIT_05=0, INIT_06=0, INIT_07=0,
    INIT_08=0, INIT_09=0, INIT_0A=0, INIT_0B=0, INIT_0C=0, INIT_0D=0, INIT_0E=0, INIT_0F=0, INIT_10=0,
    INIT_11=0, INIT_12=0, INIT_13=0, INIT_14=0, INIT_15=0, INIT_16=0, INIT_17=0, INIT_18=0, INIT_19=0,
    INIT_1A=0, INIT_1B=0, INIT_1C=0, INIT_1D=0, INIT_1E=0, INIT_1F=0, INIT_20=0, INIT_21=0, INIT_22=0,
    INIT_23=0, INIT_24=0, INIT_25=0, INIT_26=0, INIT_27=0, INIT_28=0, INIT_29=0, INIT_2A=0, INIT_2B=0,
    INIT_2C=0, INIT_2D=0, INIT_2E=0, INIT_2F=0, INIT_30=0, INIT_31=0, INIT_32=0, INIT_33=0, INIT_34=0,
    INIT_35=0, INIT_36=0, INIT_37=0, INIT_38=0, INIT_39=0, INIT_3A=0, INIT_3B=0, INIT_3C=0, INIT_3D=0,
    INIT_3E=0, INIT_3F=0, INITP_00=0, INITP_01=0, INITP_02=0, INITP_03=0, INITP_04=0, INITP_05=0, INITP_06=0,
    INITP_07=0;
  block_ram #(
    .BYTES(2), `BLOCK_RAM_SETTINGS,
    .DATA({INIT_3F, INIT_3E, INIT_3D, INIT_3C, INIT_3B, INIT_3A, INIT_39, INIT_38, INIT_37, INIT_36, INIT_35,
    INIT_34, INIT_33, INIT_32, INIT_31, INIT_30, INIT_2F, INIT_2E, INIT_2D, INIT_2C, INIT_2B, INIT_2A,
    INIT_29, INIT_28, INIT_27, INIT_26, INIT_25, INIT_24, INIT_23, INIT_22, INIT_21, INIT_20, INIT_1F,
    INIT_1E, INIT_1D, INIT_1C, INIT_1B, INIT_1A, INIT_19, INIT_18, INIT_17, INIT_16, INIT_15, INIT_14,
    INIT_13, INIT_12, INIT_11, INIT_10, INIT_0F, INIT_0E, INIT_0D, INIT_0C, INIT_0B, INIT_0A, INIT_09,
    INIT_08, INIT_07, INIT_06, INIT_05, INIT_04, INIT_03, INIT_02, INIT_01, INIT_00}),
    .PARITY({INITP_07, INITP_06, INITP_05, INITP_04, INITP_03, INITP_02, INITP_01, INITP_00})
  ) core (
    `BLOCK_RAM_PINS,
    .address({2'b0, ADDRBWRADDR, 2'b0, ADDRARDADDR}), .cascade(2'b0), .inject(2'b0)
  );
endmodule

module RAMB36E1 (
  input CLKARDCLK, ENARDEN, REGCEAREGCE, RSTRAMARSTRAM, RSTREGARSTREG,
  input CLKBWRCLK, ENBWREN, REGCEB, RSTRAMB, RSTREGB,
  input [15:0] ADDRARDADDR, ADDRBWRADDR, input [3:0] WEA, input [7:0] WEBWE,
  input [31:0] DIADI, DIBDI, input [3:0] DIPADIP, DIPBDIP,
  input CASCADEINA, CASCADEINB, INJECTSBITERR, INJECTDBITERR,
  output CASCADEOUTA, CASCADEOUTB, SBITERR, DBITERR, output [7:0] ECCPARITY, output [8:0] RDADDRECC,
  output [31:0] DOADO, DOBDO, output [3:0] DOPADOP, DOPBDOP
);
  `BLOCK_RAM_PARAMETERS
  parameter [35:0] INIT_A = 0, INIT_B = 0, SRVAL_A = 0, SRVAL_B = 0;
  parameter RAM_EXTENSION_A = "NONE", RAM_EXTENSION_B = "NONE", EN_ECC_READ = "FALSE", EN_ECC_WRITE = "FALSE";
  parameter [255:0] INIT_00=0, INIT_01=0, INIT_02=0, INIT_03=0, INIT_04=0, INIT_05=0, INIT_06=0, INIT_07=0,
    INIT_08=0, INIT_09=0, INIT_0A=0, INIT_0B=0, INIT_0C=0, INIT_0D=0, INIT_0E=0, INIT_0F=0, INIT_10=0,
    INIT_11=0, INIT_12=0, INIT_13=0, INIT_14=0, INIT_15=0, INIT_16=0, INIT_17=0, INIT_18=0, INIT_19=0,
    INIT_1A=0, INIT_1B=0, INIT_1C=0, INIT_1D=0, INIT_1E=0, INIT_1F=0, INIT_20=0, INIT_21=0, INIT_22=0,
    INIT_23=0, INIT_24=0, INIT_25=0, INIT_26=0, INIT_27=0, INIT_28=0, INIT_29=0, INIT_2A=0, INIT_2B=0,
    INIT_2C=0, INIT_2D=0, INIT_2E=0, INIT_2F=0, INIT_30=0, INIT_31=0, INIT_32=0, INIT_33=0, INIT_34=0,
    INIT_35=0, INIT_36=0, INIT_37=0, INIT_38=0, INIT_39=0, INIT_3A=0, INIT_3B=0, INIT_3C=0, INIT_3D=0,
    INIT_3E=0, INIT_3F=0, INIT_40=0, INIT_41=0, INIT_42=0, INIT_43=0, INIT_44=0, INIT_45=0, INIT_46=0,
    INIT_47=0, INIT_48=0, INIT_49=0, INIT_4A=0, INIT_4B=0, INIT_4C=0, INIT_4D=0, INIT_4E=0, INIT_4F=0,
    INIT_50=0, INIT_51=0, INIT_52=0, INIT_53=0, INIT_54=0, INIT_55=0, INIT_56=0, INIT_57=0, INIT_58=0,
    INIT_59=0, INIT_5A=0, INIT_5B=0, INIT_5C=0, INIT_5D=0, INIT_5E=0, INIT_5F=0, INIT_60=0, INIT_61=0,
    INIT_62=0, INIT_63=0, INIT_64=0, INIT_65=0, INIT_66=0, INIT_67=0, INIT_68=0, INIT_69=0, INIT_6A=0,
    INIT_6B=0, INIT_6C=0, INIT_6D=0, INIT_6E=0, INIT_6F=0, INIT_70=0, INIT_71=0, INIT_72=0, INIT_73=0,
    INIT_74=0, INIT_75=0, INIT_76=0, INIT_77=0, INIT_78=0, INIT_79=0, INIT_7A=0, INIT_7B=0, INIT_7C=0,
    INIT_7D=0, INIT_7E=0, INIT_7F=0, INITP_00=0, INITP_01=0, INITP_02=0, INITP_03=0, INITP_04=0, INITP_05=0,
    INITP_06=0, INITP_07=0, INITP_08=0, INITP_09=0, INITP_0A=0, INITP_0B=0, INITP_0C=0, INITP_0D=0,
    INITP_0E=0, INITP_0F=0;
  block_ram #(
    .BYTES(4), `BLOCK_RAM_SETTINGS,
    .EXTENSION_A(RAM_EXTENSION_A), .EXTENSION_B(RAM_EXTENSION_B),
    .ECC_READ(EN_ECC_READ == "TRUE"), .ECC_WRITE(EN_ECC_WRITE == "TRUE"),
    .DATA({INIT_7F, INIT_7E, INIT_7D, INIT_7C, INIT_7B, INIT_7A, INIT_79, INIT_78, INIT_77, INIT_76, INIT_75,
    INIT_74, INIT_73, INIT_72, INIT_71, INIT_70, INIT_6F, INIT_6E, INIT_6D, INIT_6C, INIT_6B, INIT_6A,
    INIT_69, INIT_68, INIT_67, INIT_66, INIT_65, INIT_64, INIT_63, INIT_62, INIT_61, INIT_60, INIT_5F,
    INIT_5E, INIT_5D, INIT_5C, INIT_5B, INIT_5A, INIT_59, INIT_58, INIT_57, INIT_56, INIT_55, INIT_54,
    INIT_53, INIT_52, INIT_51, INIT_50, INIT_4F, INIT_4E, INIT_4D, INIT_4C, INIT_4B, INIT_4A, INIT_49,
    INIT_48, INIT_47, INIT_46, INIT_45, INIT_44, INIT_43, INIT_42, INIT_41, INIT_40, INIT_3F, INIT_3E,
    INIT_3D, INIT_3C, INIT_3B, INIT_3A, INIT_39, INIT_38, INIT_37, INIT_36, INIT_35, INIT_34, INIT_33,
    INIT_32, INIT_31, INIT_30, INIT_2F, INIT_2E, INIT_2D, INIT_2C, INIT_2B, INIT_2A, INIT_29, INIT_28,
    INIT_27, INIT_26, INIT_25, INIT_24, INIT_23, INIT_22, INIT_21, INIT_20, INIT_1F, INIT_1E, INIT_1D,
    INIT_1C, INIT_1B, INIT_1A, INIT_19, INIT_18, INIT_17, INIT_16, INIT_15, INIT_14, INIT_13, INIT_12,
    INIT_11, INIT_10, INIT_0F, INIT_0E, INIT_0D, INIT_0C, INIT_0B, INIT_0A, INIT_09, INIT_08, INIT_07,
    INIT_06, INIT_05, INIT_04, INIT_03, INIT_02, INIT_01, INIT_00}),
    .PARITY({INITP_0F, INITP_0E, INITP_0D, INITP_0C, INITP_0B, INITP_0A, INITP_09, INITP_08, INITP_07,
    INITP_06, INITP_05, INITP_04, INITP_03, INITP_02, INITP_01, INITP_00})
  ) core (
    `BLOCK_RAM_PINS,
    .address({ADDRBWRADDR, ADDRARDADDR}), .cascade({CASCADEINB, CASCADEINA}),
    .inject({INJECTDBITERR, INJECTSBITERR}), .status({RDADDRECC, DBITERR, SBITERR}), .code(ECCPARITY)
  );
  assign {CASCADEOUTB, CASCADEOUTA} = {DOBDO[0], DOADO[0]};
endmodule
