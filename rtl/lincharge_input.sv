// Judges the supply: good now, lost for long enough to count, or still powering the cycle.
module lincharge_input #(
    parameter bit SleepWithoutHeadroom = 1'b0,
    parameter int LossTicks = 0,
    parameter bit RideThrough = 1'b0
) (
    input  logic clk_i,
    input  logic rst_ni,
    input  logic tick_i,
    input  logic vin_ok_i,
    input  logic headroom_i,
    output logic good_o,
    output logic lost_o,
    output logic powered_o
);

  logic away_long, lost_q;

  lincharge_timer #(
      .Marks(LossTicks + 1)
  ) u_away (
      .clk_i,
      .rst_ni,
      .tick_i,
      .clear_i  (good_o),
      .count_i  (1'b1),
      .reached_o(away_long)
  );

  assign good_o = vin_ok_i && (headroom_i || !SleepWithoutHeadroom);
  assign lost_o = !good_o && (away_long || lost_q);
  assign powered_o = RideThrough ? !lost_o : good_o;

  // Set in reset: a supply that has never been there is not ridden through.
  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) lost_q <= 1'b1;
    else if (tick_i) lost_q <= lost_o;
  end

endmodule
