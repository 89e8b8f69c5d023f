// A ring of the RISC-V example's cores. Each has its own RAM, and a mailbox that the next one reads.
// The ring closes through a hash, which brings the whole to 90% of an HX8K's logic cells.
module cluster #(
    parameter CORES  = 5,
    parameter ROUNDS = 7
) (
    input              clk,
    input              reset,
    input  [      7:0] host_in,
    output [      7:0] host_out,
    output [CORES-1:0] halted
);
  wire [31:0] mail[0:CORES];
  hash #(.ROUNDS(ROUNDS)) link (.clk(clk), .data(mail[CORES] ^ host_in), .digest(mail[0]));
  assign host_out = mail[CORES][7:0];

  genvar i;
  generate
    for (i = 0; i < CORES; i = i + 1) begin : node
      wire [31:0] address, write_data, ram_data;
      wire [3:0] write_lanes;
      reg [31:0] outbox = 0;
      reg was_io = 0;

      always @(posedge clk) begin
        was_io <= address[31];
        if (address[31] && write_lanes[0]) outbox <= write_data;
      end
      assign mail[i+1] = outbox;

      rv32i_core core (
          .clk        (clk),
          .reset      (reset),
          .address    (address),
          .read_data  (was_io ? mail[i] : ram_data),
          .write_data (write_data),
          .write_lanes(write_lanes),
          .halted     (halted[i])
      );

      ram #(.WORDS(256)) memory (
          .clk        (clk),
          .index      (address[9:2]),
          .write_data (write_data),
          .write_lanes(address[31] ? 4'b0000 : write_lanes),
          .read_data  (ram_data)
      );
    end
  endgenerate
endmodule
