// Two flip-flops on each asynchronous flag. They run on the tick, so a flag's latency is the same
// at every clock rate, and the first flip-flop has a whole tick to settle.
module lincharge_sync #(
    parameter int Width = 1
) (
    input  logic             clk_i,
    input  logic             rst_ni,
    input  logic             tick_i,
    input  logic [Width-1:0] async_i,
    output logic [Width-1:0] synced_o
);

  (* async_reg = "true" *) logic [Width-1:0] sample_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      sample_q <= '0;
      synced_o <= '0;
    end else if (tick_i) begin
      sample_q <= async_i;
      synced_o <= sample_q;
    end
  end

endmodule
