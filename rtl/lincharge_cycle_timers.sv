// The timers of a charge cycle. The sequencer says what is happening; this says when time is up.
//
// A cycle passes through stages: activation, the charge, the drop watch, and full. Only one is
// under way at a time, so they share one counter.
module lincharge_cycle_timers #(
    parameter int ActivationTicks = 0,
    parameter int FloatTicks = 0,
    parameter int MinFloatTicks = 0,
    parameter int DropWatchTicks = 0,
    parameter int DoneLitTicks = 0,
    parameter int PrechargeTimeoutTicks = 0,
    parameter int ChargeTimeoutTicks = 0,
    parameter bit DipRestartsTimeout = 1'b0,
    parameter int FilterTicks = 3
) (
    input  logic       clk_i,
    input  logic       tick_i,
    input  logic [3:0] phase_i,
    input  logic       live_i,             // the cycle takes a step at this tick
    input  logic       stage_ends_i,
    input  logic       filtering_i,        // a taper or a recharge level is being seen
    input  logic       good_i,
    input  logic       above_full_i,
    input  logic       low_i,              // the battery calls for precharge
    output logic       activation_over_o,
    output logic       float_over_o,
    output logic       min_float_over_o,
    output logic       drop_watch_over_o,
    output logic       done_lit_over_o,
    output logic       timeout_o,
    output logic       filtered_o
);

  localparam logic [15:0] CycleStates = lincharge_pkg::CycleStates;

  logic in_precharge, in_cc_cv;
  assign in_precharge = phase_i == lincharge_pkg::StatePrecharge;
  assign in_cc_cv = phase_i == lincharge_pkg::StateCc || phase_i == lincharge_pkg::StateCv;

  logic min_float_reached;
  assign min_float_over_o = min_float_reached || MinFloatTicks == 0;

  lincharge_timer #(
      .NumMarks(5),
      .Marks({ActivationTicks, FloatTicks, MinFloatTicks, DropWatchTicks, DoneLitTicks})
  ) u_stage (
      .clk_i,
      .tick_i,
      .clear_i(!CycleStates[phase_i] || stage_ends_i),
      .count_i(live_i && !in_precharge && (!in_cc_cv || above_full_i)),
      .reached_o({
        activation_over_o, float_over_o, min_float_reached, drop_watch_over_o, done_lit_over_o
      })
  );

  logic precharge_over, charge_over, timed, dip;
  assign timed = in_precharge && PrechargeTimeoutTicks != 0 || in_cc_cv && ChargeTimeoutTicks != 0;
  assign dip = DipRestartsTimeout && !good_i;
  assign timeout_o = !dip && (in_precharge && precharge_over || in_cc_cv && charge_over);

  lincharge_timer #(
      .NumMarks(2),
      .Marks({PrechargeTimeoutTicks, ChargeTimeoutTicks})
  ) u_safety (
      .clk_i,
      .tick_i,
      .clear_i  (!timed || dip || live_i && low_i != in_precharge),
      .count_i  (live_i),
      .reached_o({precharge_over, charge_over})
  );

  lincharge_timer #(
      .Marks(FilterTicks + 1)
  ) u_filter (
      .clk_i,
      .tick_i,
      .clear_i  (!filtering_i || stage_ends_i),
      .count_i  (1'b1),
      .reached_o(filtered_o)
  );

endmodule
