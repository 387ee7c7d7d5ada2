// Someone with a gadget: leaves it plugged in until `RestS` after the charger reports it full, then
// unplugs it and uses it until it is empty. Also keeps the time.
module lincharge_demo_user #(
    // Outlasts the longest timed lamp, of 51.2 s.
    parameter int RestS = 60
) (
    input logic clk_i,
    input logic rst_ni,
    input logic tick_i,
    input logic full_i,
    input logic empty_i,
    output logic plugged_o,
    output logic second_o,  // high for one clock as `time_s_o` changes
    output logic [19:0] time_s_o
);

  localparam int TickBits = $clog2(lincharge_pkg::TickHz);
  localparam int RestBits = $clog2(RestS + 1);

  logic [TickBits-1:0] ticks_q;
  logic [RestBits-1:0] rested_s_q;
  logic second;

  assign second = tick_i && ticks_q == TickBits'(lincharge_pkg::TickHz - 1);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      ticks_q <= '0;
      rested_s_q <= '0;
      plugged_o <= 1'b1;
      second_o <= 1'b0;
      time_s_o <= '0;
    end else begin
      if (tick_i) ticks_q <= second ? '0 : ticks_q + 1'b1;
      second_o <= second;
      if (second) time_s_o <= time_s_o + 1'b1;

      // A row is sampled first, so that it never shows the plug moved and the current not yet.
      if (second_o) rested_s_q <= plugged_o && full_i ? rested_s_q + 1'b1 : '0;
      if (second_o && rested_s_q == RestBits'(RestS)) plugged_o <= 1'b0;
      else if (empty_i && tick_i && !second) plugged_o <= 1'b1;
    end
  end

endmodule
