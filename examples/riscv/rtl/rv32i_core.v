// An RV32I core that takes three cycles for an instruction, and four for a load.
//
// One bus carries code and data: `read_data` must hold the word at `address` one cycle later.
// There are no traps. ECALL, EBREAK, an unknown opcode or a misaligned address halts the core.
module rv32i_core (
    input         clk,
    input         reset,
    output [31:0] address,
    input  [31:0] read_data,
    output [31:0] write_data,
    output [ 3:0] write_lanes,  // one enable for each byte
    output        halted
);
  localparam FETCH = 3'd0, DECODE = 3'd1, EXECUTE = 3'd2, LOAD = 3'd3, HALT = 3'd4;

  reg [ 2:0] state = FETCH;
  reg [31:0] pc = 0;
  reg [31:0] instruction = 0;

  // Decoding

  wire [6:0] opcode = instruction[6:0];
  wire [4:0] rd = instruction[11:7];
  wire [2:0] funct3 = instruction[14:12];

  wire is_load = opcode == 7'b0000011;
  wire is_fence = opcode == 7'b0001111;  // nothing is reordered, so it has nothing to do
  wire is_op_imm = opcode == 7'b0010011;
  wire is_auipc = opcode == 7'b0010111;
  wire is_store = opcode == 7'b0100011;
  wire is_op = opcode == 7'b0110011;
  wire is_lui = opcode == 7'b0110111;
  wire is_branch = opcode == 7'b1100011;
  wire is_jalr = opcode == 7'b1100111;
  wire is_jal = opcode == 7'b1101111;
  wire has_result = is_op || is_op_imm || is_lui || is_auipc || is_jal || is_jalr;
  wire is_known = has_result || is_load || is_store || is_branch || is_fence;

  wire sign = instruction[31];
  wire [31:0] imm_i = {{20{sign}}, instruction[31:20]};
  wire [31:0] imm_s = {{20{sign}}, instruction[31:25], instruction[11:7]};
  wire [31:0] imm_b = {{20{sign}}, instruction[7], instruction[30:25], instruction[11:8], 1'b0};
  wire [31:0] imm_j = {{12{sign}}, instruction[19:12], instruction[20], instruction[30:21], 1'b0};
  wire [31:0] imm_u = {instruction[31:12], 12'b0};

  // Registers, in block RAM. x0 starts as zero and is never written.

  reg [31:0] registers[0:31];
  reg [31:0] rs1, rs2;
  integer i;
  initial for (i = 0; i < 32; i = i + 1) registers[i] = 0;

  // Arithmetic

  wire [31:0] operand = is_op || is_branch ? rs2 : imm_i;
  wire [32:0] difference = {1'b0, rs1} - {1'b0, operand};
  wire below = difference[32];
  wire less = rs1[31] == operand[31] ? below : rs1[31];

  // A left shift is a right shift of the mirrored word, which saves a second shifter.
  function [31:0] mirror(input [31:0] word);
    integer n;
    for (n = 0; n < 32; n = n + 1) mirror[n] = word[31-n];
  endfunction
  wire signed [32:0] shift_in = {instruction[30] && rs1[31], funct3[2] ? rs1 : mirror(rs1)};
  wire signed [32:0] shifted = shift_in >>> operand[4:0];

  reg [31:0] alu;
  always @*
    case (funct3)
      3'b000:  alu = is_op && instruction[30] ? difference[31:0] : rs1 + operand;
      3'b001:  alu = mirror(shifted[31:0]);
      3'b010:  alu = {31'b0, less};
      3'b011:  alu = {31'b0, below};
      3'b100:  alu = rs1 ^ operand;
      3'b101:  alu = shifted[31:0];
      3'b110:  alu = rs1 | operand;
      default: alu = rs1 & operand;
    endcase

  // Jumps and branches

  wire [31:0] data_address = rs1 + (is_store ? imm_s : imm_i);
  wire [31:0] following = pc + 4;
  wire [31:0] relative = pc + (is_jal ? imm_j : is_auipc ? imm_u : imm_b);
  wire condition = funct3[0] ^ (!funct3[2] ? rs1 == rs2 : funct3[1] ? below : less);
  wire jumps = is_jal || is_jalr || (is_branch && condition);
  wire [31:0] target = is_jalr ? {data_address[31:1], 1'b0} : relative;

  // Loads and stores

  wire is_word = funct3[1];
  wire is_half = funct3[0];
  wire [1:0] offset = data_address[1:0];
  wire misaligned = is_word ? offset != 0 : is_half && offset[0];
  wire fault = !is_known || ((is_load || is_store) && misaligned);
  wire executing = state == EXECUTE && !fault;

  wire [15:0] loaded_half = offset[1] ? read_data[31:16] : read_data[15:0];
  wire [7:0] loaded_byte = offset[0] ? loaded_half[15:8] : loaded_half[7:0];
  wire fill = !funct3[2] && (is_half ? loaded_half[15] : loaded_byte[7]);
  wire [31:0] loaded = is_word ? read_data : is_half ? {{16{fill}}, loaded_half} : {{24{fill}}, loaded_byte};

  wire [3:0] lanes = is_word ? 4'b1111 : (is_half ? 4'b0011 : 4'b0001) << offset;
  assign address     = state == EXECUTE ? data_address : pc;
  assign write_data  = is_word ? rs2 : is_half ? {2{rs2[15:0]}} : {4{rs2[7:0]}};
  assign write_lanes = executing && is_store ? lanes : 4'b0000;
  assign halted      = state == HALT;

  // Sequencing

  wire [31:0] result =
      is_load ? loaded : is_lui ? imm_u : is_auipc ? relative : is_jal || is_jalr ? following : alu;

  always @(posedge clk)
    if (state == DECODE) begin
      instruction <= read_data;
      rs1 <= registers[read_data[19:15]];
      rs2 <= registers[read_data[24:20]];
    end else if (rd != 0 && (state == LOAD || (state == EXECUTE && has_result))) begin
      registers[rd] <= result;
    end

  always @(posedge clk)
    if (reset) begin
      state <= FETCH;
      pc    <= 0;
    end else begin
      case (state)
        FETCH:   state <= pc[1] ? HALT : DECODE;
        DECODE:  state <= EXECUTE;
        EXECUTE: state <= fault ? HALT : is_load ? LOAD : FETCH;
        LOAD:    state <= FETCH;
        default: state <= HALT;
      endcase
      if (executing) pc <= jumps ? target : following;
    end
endmodule
