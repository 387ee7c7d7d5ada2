// The charger controller: comparator flags in, set-point selects and status pins out.
//
// The parameters describe a behaviour, and docs/timing.md gives each one's meaning to the tick.
// A time of zero leaves its feature out, and what is left out costs no logic. The flags may be
// asynchronous; `tick_i` is a clock enable at 2 kHz; every output is a register.
module lincharge_core #(
    // Input
    parameter bit SleepWithoutHeadroom = 1'b0,
    parameter int InputLossMs = 0,
    parameter bit RideThrough = 1'b0,
    // Start of a cycle
    parameter bit LampTest = 1'b0,
    parameter int StartLevel = lincharge_pkg::StartAny,
    parameter int ActivationUs = 0,
    parameter bit ActivateOnlyWhenLow = 1'b0,
    parameter bit Precharge = 1'b1,
    // Safety
    parameter int PrechargeTimeoutMs = 0,
    parameter int ChargeTimeoutMs = 0,
    parameter bit DipRestartsTimeout = 1'b0,
    parameter bit RefuseShort = 1'b0,
    parameter bit DetectOpen = 1'b0,
    parameter int ContactWindowMs = 0,
    parameter bit DischargeOvervoltage = 1'b0,
    // End of a charge
    parameter bit TerminateInCv = 1'b0,
    parameter int FilterUs = 1500,
    parameter int FloatMs = 0,
    parameter int MinFloatMs = 0,
    parameter int DropWatchMs = 0,
    parameter bit FoldBack = 1'b0,
    parameter bit LiftFoldBackLimit = 1'b0,
    // Temperature pin
    parameter bit SenseWindow = 1'b0,
    parameter bit SenseOverrides = 1'b0,
    parameter int SenseFilterUs = 1500,
    // Strap pin and power path
    parameter bit Strap = 1'b0,
    parameter bit DiodePath = 1'b0,
    parameter int FetDwellMs = 0,
    // Status pins
    parameter bit StatusActiveLow = 1'b1,
    parameter int BlinkPeriodMs = 0,
    parameter int BlinkLitMs = 0,
    parameter int DoneLitMs = 0,
    parameter logic [3:0] LockoutCode = lincharge_pkg::CodeDark,
    parameter logic [3:0] ShortCode = lincharge_pkg::CodeDark,
    parameter logic [3:0] PrechargeCode = lincharge_pkg::CodeDark,
    parameter logic [3:0] ChargeCode = lincharge_pkg::CodeDark,
    parameter logic [3:0] DoneCode = lincharge_pkg::CodeDark,
    parameter logic [3:0] TroubleCode = lincharge_pkg::CodeDark
) (
    input logic clk_i,
    input logic rst_ni,
    input logic tick_i,
    input logic [lincharge_pkg::NumFlags-1:0] flags_i,
    output logic [3:0] state_o,
    output logic fet_on_o,
    output logic diode_on_o,
    output logic [1:0] current_select_o,
    output logic [1:0] voltage_select_o,
    output logic [1:0] strap_o,
    output logic balance_sink_o,
    output logic balance_source_o,
    output logic discharge_o,
    output logic sense_bias_low_o,
    output logic [1:0] status_o
);

  // Rounded up, so that no filter is ever early.
  function automatic int us_to_ticks(input int time_us);
    us_to_ticks = (time_us + lincharge_pkg::TickUs - 1) / lincharge_pkg::TickUs;
  endfunction

  function automatic int ms_to_ticks(input int time_ms);
    ms_to_ticks = time_ms * lincharge_pkg::TicksPerMs;
  endfunction

  function automatic bit bad_time(input int value);
    bad_time = value < 0 || value > 1_000_000_000;
  endfunction

  function automatic bit blinks(input logic [3:0] code);
    blinks = code[1:0] == lincharge_pkg::LampBlink || code[3:2] == lincharge_pkg::LampBlink;
  endfunction

  // Icarus 11 has no elaboration-time $error. A missing module stops every tool, and is named.
  if (bad_time(
          InputLossMs
      ) || bad_time(
          ActivationUs
      ) || bad_time(
          PrechargeTimeoutMs
      ) || bad_time(
          ChargeTimeoutMs
      ) || bad_time(
          ContactWindowMs
      ) || bad_time(
          FilterUs
      ) || bad_time(
          FloatMs
      ) || bad_time(
          MinFloatMs
      ) || bad_time(
          DropWatchMs
      ) || bad_time(
          SenseFilterUs
      ) || bad_time(
          FetDwellMs
      ) || bad_time(
          BlinkPeriodMs
      ) || bad_time(
          BlinkLitMs
      ) || bad_time(
          DoneLitMs
      )) begin : g_bad_time
    lincharge_error_times_must_be_0_to_1e9 u_error ();
  end
  if (StartLevel < 0 || StartLevel > lincharge_pkg::StartBelowFull) begin : g_bad_start
    lincharge_error_StartLevel_is_unknown u_error ();
  end
  if (PrechargeTimeoutMs != 0 && !Precharge) begin : g_bad_precharge
    lincharge_error_PrechargeTimeoutMs_needs_Precharge u_error ();
  end
  if (MinFloatMs != 0 && (MinFloatMs > FloatMs || TerminateInCv)) begin : g_bad_float
    lincharge_error_MinFloatMs_needs_a_longer_FloatMs_and_no_TerminateInCv u_error ();
  end
  if (SenseOverrides && !SenseWindow) begin : g_bad_sense
    lincharge_error_SenseOverrides_needs_SenseWindow u_error ();
  end
  if ((BlinkPeriodMs != 0 || BlinkLitMs != 0 || LampTest || blinks(
          LockoutCode
      ) || blinks(
          ShortCode
      ) || blinks(
          PrechargeCode
      ) || blinks(
          ChargeCode
      ) || blinks(
          DoneCode
      ) || blinks(
          TroubleCode
      )) && (BlinkLitMs == 0 || BlinkLitMs >= BlinkPeriodMs)) begin : g_bad_blink
    lincharge_error_a_blink_needs_BlinkLitMs_between_0_and_BlinkPeriodMs u_error ();
  end

  logic [lincharge_pkg::NumFlags-1:0] flags;
  lincharge_sync #(
      .Width(lincharge_pkg::NumFlags)
  ) u_sync (
      .clk_i,
      .rst_ni,
      .tick_i,
      .async_i (flags_i),
      .synced_o(flags)
  );

  logic good, lost, powered;
  lincharge_input #(
      .SleepWithoutHeadroom(SleepWithoutHeadroom),
      .LossTicks(ms_to_ticks(InputLossMs)),
      .RideThrough(RideThrough)
  ) u_input (
      .clk_i,
      .rst_ni,
      .tick_i,
      .vin_ok_i(flags[lincharge_pkg::FlagVinOk]),
      .headroom_i(flags[lincharge_pkg::FlagHeadroom]),
      .good_o(good),
      .lost_o(lost),
      .powered_o(powered)
  );

  logic sense_inside, sense_grounded, sense_bias_low_d;
  if (SenseWindow) begin : g_sense
    lincharge_sense #(
        .Overrides  (SenseOverrides),
        .FilterTicks(us_to_ticks(SenseFilterUs))
    ) u_sense (
        .clk_i,
        .rst_ni,
        .tick_i,
        .good_i(good),
        .powered_i(powered),
        .above_ground_i(flags[lincharge_pkg::FlagSenseAboveGround]),
        .above_low_i(flags[lincharge_pkg::FlagSenseAboveLow]),
        .above_high_i(flags[lincharge_pkg::FlagSenseAboveHigh]),
        .above_bypass_i(flags[lincharge_pkg::FlagSenseAboveBypass]),
        .inside_o(sense_inside),
        .grounded_o(sense_grounded),
        .bias_low_d_o(sense_bias_low_d)
    );
  end else begin : g_no_sense
    assign sense_inside = 1'b1;
    assign sense_grounded = 1'b0;
    assign sense_bias_low_d = 1'b0;
  end

  logic [3:0] phase, state_d;
  logic beat, poor_contact;
  if (ContactWindowMs == 0) begin : g_no_contact
    assign poor_contact = 1'b0;
  end else if (BlinkPeriodMs == 0 || ContactWindowMs % BlinkPeriodMs != 0) begin : g_bad_contact
    lincharge_error_ContactWindowMs_must_be_a_multiple_of_BlinkPeriodMs u_error ();
  end else begin : g_contact
    lincharge_contact #(
        .WindowBeats(ContactWindowMs / BlinkPeriodMs)
    ) u_contact (
        .clk_i,
        .rst_ni,
        .tick_i,
        .forget_i(phase == lincharge_pkg::StateOff || phase == lincharge_pkg::StateLampTest),
        .beat_i  (beat),
        .open_i  (flags[lincharge_pkg::FlagAboveMax]),
        .poor_o  (poor_contact)
    );
  end

  logic live, stage_ends, filtering, low, compensated_d;
  logic period_starts, activation_over, float_over, min_float_over, drop_watch_over;
  logic done_lit_over, timeout, filtered;

  lincharge_sequencer #(
      .LampTest(LampTest),
      .StartLevel(StartLevel),
      .Activation(ActivationUs != 0),
      .ActivateOnlyWhenLow(ActivateOnlyWhenLow),
      .Precharge(Precharge),
      .Timeouts(PrechargeTimeoutMs != 0 || ChargeTimeoutMs != 0),
      .Refusals(RefuseShort || ContactWindowMs != 0),
      .DetectOpen(DetectOpen),
      .Pauses(SenseWindow),
      .TerminateInCv(TerminateInCv),
      .DropWatch(DropWatchMs != 0),
      .FoldBack(FoldBack),
      .Hold(Strap)
  ) u_sequencer (
      .clk_i,
      .rst_ni,
      .tick_i,
      .good_i(good),
      .lost_i(lost),
      .powered_i(powered),
      .enabled_i(flags[lincharge_pkg::FlagEnable] && !sense_grounded),
      .refuse_i(RefuseShort && !flags[lincharge_pkg::FlagAboveShort] || poor_contact),
      .pause_i(!sense_inside),
      .above_wake_i(flags[lincharge_pkg::FlagAboveWake]),
      .above_precharge_i(flags[lincharge_pkg::FlagAbovePrecharge]),
      .above_recharge_i(flags[lincharge_pkg::FlagAboveRecharge]),
      .above_drop_i(flags[lincharge_pkg::FlagAboveDrop]),
      .above_full_i(flags[lincharge_pkg::FlagAboveFull]),
      .above_max_i(flags[lincharge_pkg::FlagAboveMax]),
      .current_low_i(flags[lincharge_pkg::FlagCurrentLow]),
      .cv_loop_i(flags[lincharge_pkg::FlagCvLoop]),
      .dropout_i(flags[lincharge_pkg::FlagDropout]),
      .hold_i(strap_o == lincharge_pkg::StrapOpen),
      .lamp_test_over_i(period_starts),
      .activation_over_i(activation_over),
      .float_over_i(float_over),
      .min_float_over_i(min_float_over),
      .drop_watch_over_i(drop_watch_over),
      .timeout_i(timeout),
      .filtered_i(filtered),
      .live_o(live),
      .stage_ends_o(stage_ends),
      .filtering_o(filtering),
      .low_o(low),
      .phase_o(phase),
      .state_d_o(state_d),
      .compensated_d_o(compensated_d)
  );

  lincharge_cycle_timers #(
      .ActivationTicks(us_to_ticks(ActivationUs)),
      .FloatTicks(ms_to_ticks(FloatMs)),
      .MinFloatTicks(ms_to_ticks(MinFloatMs)),
      .DropWatchTicks(ms_to_ticks(DropWatchMs)),
      .DoneLitTicks(ms_to_ticks(DoneLitMs)),
      .PrechargeTimeoutTicks(ms_to_ticks(PrechargeTimeoutMs)),
      .ChargeTimeoutTicks(ms_to_ticks(ChargeTimeoutMs)),
      .DipRestartsTimeout(DipRestartsTimeout),
      .FilterTicks(us_to_ticks(FilterUs))
  ) u_timers (
      .clk_i,
      .tick_i,
      .phase_i(phase),
      .live_i(live),
      .stage_ends_i(stage_ends),
      .filtering_i(filtering),
      .good_i(good),
      .above_full_i(flags[lincharge_pkg::FlagAboveFull]),
      .low_i(low),
      .activation_over_o(activation_over),
      .float_over_o(float_over),
      .min_float_over_o(min_float_over),
      .drop_watch_over_o(drop_watch_over),
      .done_lit_over_o(done_lit_over),
      .timeout_o(timeout),
      .filtered_o(filtered)
  );

  logic fet_on_d, diode_on_d, discharge_d;
  logic [1:0] current_select_d, voltage_select_d;
  lincharge_power_path #(
      .DiodePath(DiodePath),
      .FetDwellTicks(ms_to_ticks(FetDwellMs)),
      .LiftFoldBackLimit(LiftFoldBackLimit),
      .DischargeOvervoltage(DischargeOvervoltage)
  ) u_power_path (
      .clk_i,
      .tick_i,
      .state_d_i(state_d),
      .compensated_d_i(compensated_d),
      .powered_i(powered),
      .headroom_i(flags[lincharge_pkg::FlagHeadroom]),
      .headroom_high_i(flags[lincharge_pkg::FlagHeadroomHigh]),
      .above_full_i(flags[lincharge_pkg::FlagAboveFull]),
      .above_max_i(flags[lincharge_pkg::FlagAboveMax]),
      .fet_on_i(fet_on_o),
      .fet_on_d_o(fet_on_d),
      .diode_on_d_o(diode_on_d),
      .current_select_d_o(current_select_d),
      .voltage_select_d_o(voltage_select_d),
      .discharge_d_o(discharge_d)
  );

  logic [1:0] strap_d;
  logic balance_sink_d, balance_source_d;
  if (Strap) begin : g_strap
    lincharge_strap u_strap (
        .state_i(state_o),
        .state_d_i(state_d),
        .good_i(good),
        .above_wake_i(flags[lincharge_pkg::FlagAboveWake]),
        .above_ground_i(flags[lincharge_pkg::FlagStrapAboveGround]),
        .near_battery_i(flags[lincharge_pkg::FlagStrapNearBattery]),
        .above_middle_i(flags[lincharge_pkg::FlagStrapAboveMiddle]),
        .below_middle_i(flags[lincharge_pkg::FlagStrapBelowMiddle]),
        .strap_i(strap_o),
        .strap_d_o(strap_d),
        .sink_d_o(balance_sink_d),
        .source_d_o(balance_source_d)
    );
  end else begin : g_no_strap
    assign strap_d = lincharge_pkg::StrapGround;
    assign balance_sink_d = 1'b0;
    assign balance_source_d = 1'b0;
  end

  logic [1:0] status_d;
  lincharge_indicator #(
      .ActiveLow(StatusActiveLow),
      .PeriodTicks(ms_to_ticks(BlinkPeriodMs)),
      .LitTicks(ms_to_ticks(BlinkLitMs)),
      .Beats(LampTest || ContactWindowMs != 0),
      .TimedWhenFull(DoneLitMs != 0),
      .LockoutCode(LockoutCode),
      .ShortCode(ShortCode),
      .PrechargeCode(PrechargeCode),
      .ChargeCode(ChargeCode),
      .DoneCode(DoneCode),
      .TroubleCode(TroubleCode)
  ) u_indicator (
      .clk_i,
      .tick_i,
      .phase_i(phase),
      .state_d_i(state_d),
      .lockout_i(flags[lincharge_pkg::FlagHeadroom] && !flags[lincharge_pkg::FlagVinOk]),
      .above_short_i(flags[lincharge_pkg::FlagAboveShort]),
      .done_lit_over_i(done_lit_over),
      .period_starts_o(period_starts),
      .beat_o(beat),
      .status_d_o(status_d)
  );

  // Reset darkens the status pins; zero is the safe value of everything else.
  logic [17:0] outputs_d, outputs_q;
  assign outputs_d = {
    status_d,
    sense_bias_low_d,
    discharge_d,
    balance_source_d,
    balance_sink_d,
    strap_d,
    voltage_select_d,
    current_select_d,
    diode_on_d,
    fet_on_d,
    state_d
  };
  assign {status_o, sense_bias_low_o, discharge_o} = outputs_q[17:14];
  assign {balance_source_o, balance_sink_o, strap_o} = outputs_q[13:10];
  assign {voltage_select_o, current_select_o, diode_on_o, fet_on_o, state_o} = outputs_q[9:0];

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) outputs_q <= {{2{StatusActiveLow}}, 16'd0};
    else if (tick_i) outputs_q <= outputs_d;
  end

  // These feed blocks that a profile may leave out.
  logic unused_signals;
  assign unused_signals = &{flags, beat};

endmodule
