// Block RAM for code and data, which starts with the firmware in it.
module ram #(
    parameter WORDS = 1024
) (
    input                          clk,
    input      [$clog2(WORDS)-1:0] index,
    input      [             31:0] write_data,
    input      [              3:0] write_lanes,
    output reg [             31:0] read_data
);
  reg [31:0] words[0:WORDS-1];
  initial $readmemh("firmware.hex", words);

  always @(posedge clk) begin
    if (write_lanes[0]) words[index][7:0] <= write_data[7:0];
    if (write_lanes[1]) words[index][15:8] <= write_data[15:8];
    if (write_lanes[2]) words[index][23:16] <= write_data[23:16];
    if (write_lanes[3]) words[index][31:24] <= write_data[31:24];
    // Block RAM does not define a read of the word being written, so none is asked for.
    if (write_lanes == 0) read_data <= words[index];
  end
endmodule
