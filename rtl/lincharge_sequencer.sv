// Decides the state at every tick, by the rules of docs/timing.md.
//
// `phase_o` is where the cycle stands, and outlasts a pause. `state_d_o` is the state that this
// tick decides, from which every output is registered.
module lincharge_sequencer #(
    parameter bit LampTest = 1'b0,
    parameter int StartLevel = lincharge_pkg::StartAny,
    parameter bit Activation = 1'b0,
    parameter bit ActivateOnlyWhenLow = 1'b0,
    parameter bit Precharge = 1'b1,
    parameter bit Timeouts = 1'b0,
    parameter bit Refusals = 1'b0,
    parameter bit DetectOpen = 1'b0,
    parameter bit Pauses = 1'b0,
    parameter bit TerminateInCv = 1'b0,
    parameter bit DropWatch = 1'b0,
    parameter bit FoldBack = 1'b0,
    parameter bit Hold = 1'b0
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic       tick_i,
    // What may stop a cycle
    input  logic       good_i,
    input  logic       lost_i,
    input  logic       powered_i,
    input  logic       enabled_i,
    input  logic       refuse_i,
    input  logic       pause_i,
    // The battery and the loops
    input  logic       above_wake_i,
    input  logic       above_precharge_i,
    input  logic       above_recharge_i,
    input  logic       above_drop_i,
    input  logic       above_full_i,
    input  logic       above_max_i,
    input  logic       current_low_i,
    input  logic       cv_loop_i,
    input  logic       dropout_i,
    input  logic       hold_i,
    // From and to the timers
    input  logic       lamp_test_over_i,
    input  logic       activation_over_i,
    input  logic       float_over_i,
    input  logic       min_float_over_i,
    input  logic       drop_watch_over_i,
    input  logic       timeout_i,
    input  logic       filtered_i,
    output logic       live_o,
    output logic       stage_ends_o,
    output logic       filtering_o,
    output logic       low_o,
    // The decision
    output logic [3:0] phase_o,
    output logic [3:0] state_d_o,
    output logic       compensated_d_o
);

  localparam bit CanBeDone = !FoldBack || StartLevel != lincharge_pkg::StartAny;
  // A state that this profile has no use for is as illegal as an unused code.
  localparam logic [15:0] LegalStates =
      16'd1 << lincharge_pkg::StateOff |
      16'(Activation) << lincharge_pkg::StateActivate |
      16'(Precharge) << lincharge_pkg::StatePrecharge |
      16'd1 << lincharge_pkg::StateCc |
      16'd1 << lincharge_pkg::StateCv |
      16'(DropWatch) << lincharge_pkg::StateIrCheck |
      16'(FoldBack) << lincharge_pkg::StateFoldback |
      16'(Hold) << lincharge_pkg::StateHold |
      16'(CanBeDone) << lincharge_pkg::StateDone |
      16'(Pauses) << lincharge_pkg::StatePaused |
      16'(Timeouts || Refusals) << lincharge_pkg::StateFault |
      16'(DetectOpen) << lincharge_pkg::StateNoBattery |
      16'(LampTest) << lincharge_pkg::StateLampTest;
  localparam logic [15:0] CycleStates = lincharge_pkg::CycleStates;
  localparam logic [15:0] FullStates = lincharge_pkg::FullStates;
  localparam logic [3:0] RestState =
      FoldBack ? lincharge_pkg::StateFoldback : lincharge_pkg::StateDone;

  logic [3:0] phase_d, phase_q;
  logic timed_out_d, timed_out_q, compensated_q;

  logic legal, in_cycle, in_activate, in_cv, in_cc_cv, in_ir_check, in_full;
  assign legal = LegalStates[phase_q];
  assign in_cycle = CycleStates[phase_q];
  assign in_activate = Activation && phase_q == lincharge_pkg::StateActivate;
  assign in_cv = phase_q == lincharge_pkg::StateCv;
  assign in_cc_cv = in_cv || phase_q == lincharge_pkg::StateCc;
  assign in_ir_check = DropWatch && phase_q == lincharge_pkg::StateIrCheck;
  assign in_full = FullStates[phase_q];

  // What overrides the cycle, in order of priority.
  logic off, timed_out, lamp_test, no_battery, ended;
  assign off = !powered_i || !enabled_i || !legal;
  assign timed_out = Timeouts && timed_out_q;
  assign lamp_test = LampTest && (phase_q == lincharge_pkg::StateOff ||
      phase_q == lincharge_pkg::StateLampTest && !lamp_test_over_i);
  assign no_battery = DetectOpen && above_max_i;
  assign ended = off || timed_out || lamp_test || no_battery || refuse_i;
  assign live_o = in_cycle && !ended && !pause_i;

  // Where a cycle starts, and where a charge ends.
  logic starts_full, activates;
  logic [3:0] level_phase, first_phase, finish_phase;
  assign low_o = Precharge && !above_precharge_i;
  assign starts_full = StartLevel == lincharge_pkg::StartBelowRecharge && above_recharge_i ||
      StartLevel == lincharge_pkg::StartBelowFull && above_full_i;
  assign activates = Activation && !(ActivateOnlyWhenLow && above_wake_i);
  assign level_phase = low_o ? lincharge_pkg::StatePrecharge : lincharge_pkg::StateCc;
  assign first_phase = activates ? lincharge_pkg::StateActivate : level_phase;
  assign finish_phase = Hold && hold_i ? lincharge_pkg::StateHold :
      DropWatch && !compensated_q ? lincharge_pkg::StateIrCheck : RestState;

  logic tapering, sagging, complete;
  assign tapering = in_cc_cv && good_i && current_low_i && !dropout_i &&
      (TerminateInCv ? in_cv && cv_loop_i : above_full_i);
  assign sagging = in_full && !above_recharge_i;
  assign complete = !low_o && (in_cc_cv && above_full_i && float_over_i ||
      tapering && filtered_i && min_float_over_i);
  assign filtering_o = live_o && (tapering || sagging);
  assign stage_ends_o = live_o && (in_activate && activation_over_i || complete ||
      in_ir_check && drop_watch_over_i || sagging && filtered_i);

  assign compensated_d_o = DropWatch && in_cycle && !in_full &&
      (compensated_q || live_o && in_ir_check && !above_drop_i);

  // One step of the cycle.
  logic [3:0] step_phase;
  always_comb begin
    step_phase = phase_q;
    if (timeout_i) step_phase = lincharge_pkg::StateFault;
    else if (in_activate) begin
      if (activation_over_i) step_phase = level_phase;
    end else if (in_ir_check) begin
      if (drop_watch_over_i) step_phase = compensated_d_o ? level_phase : RestState;
    end else if (in_full) begin
      if (sagging && filtered_i) step_phase = first_phase;
    end else if (low_o || !in_cc_cv) step_phase = level_phase;
    else if (complete) step_phase = finish_phase;
    else if (cv_loop_i) step_phase = lincharge_pkg::StateCv;
    else if (!dropout_i) step_phase = lincharge_pkg::StateCc;
  end

  always_comb begin
    if (off) phase_d = lincharge_pkg::StateOff;
    else if (timed_out) phase_d = lincharge_pkg::StateFault;
    else if (lamp_test) phase_d = lincharge_pkg::StateLampTest;
    else if (no_battery) phase_d = lincharge_pkg::StateNoBattery;
    else if (refuse_i) phase_d = lincharge_pkg::StateFault;
    else if (pause_i) phase_d = in_cycle ? phase_q : lincharge_pkg::StatePaused;
    else if (in_cycle) phase_d = step_phase;
    else phase_d = starts_full ? lincharge_pkg::StateDone : first_phase;
  end

  assign state_d_o = pause_i && !ended ? lincharge_pkg::StatePaused : phase_d;
  assign phase_o = phase_q;

  assign timed_out_d = Timeouts && enabled_i && !lost_i && (timed_out_q || live_o && timeout_i);

  // Synthesis must keep this encoding, or it would drop the way out of an illegal state.
  (* fsm_encoding = "none" *)logic [5:0] memory_q;
  logic [5:0] memory_d;
  assign memory_d = {compensated_d_o, timed_out_d, phase_d};
  assign {compensated_q, timed_out_q, phase_q} = memory_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) memory_q <= {2'b00, lincharge_pkg::StateOff};
    else if (tick_i) memory_q <= memory_d;
  end

endmodule
