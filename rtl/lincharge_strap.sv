// Decodes the strap pin, and balances a two-cell stack through it when it is open.
module lincharge_strap (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       tick_i,
    input  logic [3:0] state_i,
    input  logic [3:0] state_d_i,
    input  logic       good_i,
    input  logic       above_wake_i,
    input  logic       above_ground_i,
    input  logic       near_battery_i,
    input  logic       above_middle_i,
    input  logic       below_middle_i,
    output logic [1:0] strap_o,
    output logic       sink_o,
    output logic       source_o
);

  localparam logic [15:0] ChargingStates = lincharge_pkg::ChargingStates;

  logic [1:0] reading, strap_d;
  assign reading = !above_ground_i ? lincharge_pkg::StrapGround :
      near_battery_i ? lincharge_pkg::StrapBattery : lincharge_pkg::StrapOpen;
  assign strap_d = ChargingStates[state_i] && good_i && above_wake_i ? reading : strap_o;

  logic balancing, sink_d, source_d;
  assign balancing = ChargingStates[state_d_i] && good_i && strap_d == lincharge_pkg::StrapOpen;
  assign sink_d = balancing && above_middle_i && !below_middle_i;
  assign source_d = balancing && below_middle_i && !above_middle_i;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      strap_o  <= lincharge_pkg::StrapGround;
      sink_o   <= 1'b0;
      source_o <= 1'b0;
    end else if (tick_i) begin
      strap_o  <= strap_d;
      sink_o   <= sink_d;
      source_o <= source_d;
    end
  end

endmodule
