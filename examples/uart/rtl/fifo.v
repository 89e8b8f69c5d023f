// A queue in block RAM. A word that arrives while it is full is dropped.
module fifo #(
    parameter WIDTH      = 8,
    parameter DEPTH_LOG2 = 9
) (
    input                  clk,
    input      [WIDTH-1:0] in_data,
    input                  in_valid,
    output reg [WIDTH-1:0] out_data,
    output reg             out_valid = 0,
    input                  out_ready
);
  reg [WIDTH-1:0] words[0:(1<<DEPTH_LOG2)-1];

  // The extra top bit tells a full queue from an empty one.
  reg [DEPTH_LOG2:0] head = 0, tail = 0;
  wire empty = head == tail;
  wire full = head == {~tail[DEPTH_LOG2], tail[DEPTH_LOG2-1:0]};
  wire push = in_valid && !full;
  wire pop = !empty && !out_valid;

  always @(posedge clk) begin
    if (push) begin
      words[tail[DEPTH_LOG2-1:0]] <= in_data;
      tail <= tail + 1'b1;
    end
    // Reading into a register is what lets synthesis use block RAM.
    if (pop) begin
      out_data <= words[head[DEPTH_LOG2-1:0]];
      head <= head + 1'b1;
    end
    out_valid <= pop || (out_valid && !out_ready);
  end
endmodule
