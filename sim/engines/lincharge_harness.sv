// Holds the controller for cocotb. The clock and a periodic supply's flags run here, so that
// Python need not wake for them. Time is in microseconds; the clock rises at multiples of a tick.
module lincharge_harness #(
    parameter int Part = lincharge_pkg::PartSgm40567,
    parameter bit PrechargeOption = 1'b1,
    parameter int FloatOptionS = 44 * 60,
    parameter int PrechargeOptionS = 30 * 60,
    parameter int ChargeOptionS = 6 * 3600,
    parameter int CvOptionS = 2 * 3600,
    parameter int TopOffOptionS = 0,
    parameter bit WarmZoneOption = 1'b0,
    parameter bit FoldBackOption = 1'b0
);

  localparam int TickUs = lincharge_pkg::TickUs;
  localparam int MaxWords = 64;

  // Written by Python. The edge at time t samples word (t / TickUs) % words of the pattern.
  logic rst_n = 1'b0;
  logic [32*MaxWords-1:0] pattern = '0;
  logic [7:0] words = 8'd1;

  logic clk = 1'b1;
  always begin
    #(TickUs / 2) clk = 1'b0;
    #(TickUs / 2) clk = 1'b1;
  end

  logic [5:0] word = '0;
  always begin
    wait (words > 1);
    @(negedge clk) word = 6'(($time / 64'(TickUs) + 1) % 64'(words));
  end

  logic [lincharge_pkg::NumFlags-1:0] flags;
  assign flags = pattern[32*(words>1?word : 6'd0)+:lincharge_pkg::NumFlags];

  logic [3:0] state;
  logic [1:0] current_select, voltage_select, strap, status;
  logic fet_on, diode_on, balance_sink, balance_source, discharge, sense_bias_low;
  logic half_current, low_voltage;
  logic [2:0] cause;

  lincharge #(
      .ClockHz(lincharge_pkg::TickHz),
      .Part(Part),
      .PrechargeOption(PrechargeOption),
      .FloatOptionS(FloatOptionS),
      .PrechargeOptionS(PrechargeOptionS),
      .ChargeOptionS(ChargeOptionS),
      .CvOptionS(CvOptionS),
      .TopOffOptionS(TopOffOptionS),
      .WarmZoneOption(WarmZoneOption),
      .FoldBackOption(FoldBackOption)
  ) u_dut (
      .clk_i(clk),
      .rst_ni(rst_n),
      .flags_i(flags),
      .state_o(state),
      .fet_on_o(fet_on),
      .diode_on_o(diode_on),
      .current_select_o(current_select),
      .voltage_select_o(voltage_select),
      .strap_o(strap),
      .balance_sink_o(balance_sink),
      .balance_source_o(balance_source),
      .discharge_o(discharge),
      .sense_bias_low_o(sense_bias_low),
      .half_current_o(half_current),
      .low_voltage_o(low_voltage),
      .cause_o(cause),
      .status_o(status)
  );

  // One vector, so that one trigger watches every output.
  logic [22:0] outputs;
  assign outputs = {
    status,
    cause,
    low_voltage,
    half_current,
    sense_bias_low,
    discharge,
    balance_source,
    balance_sink,
    strap,
    voltage_select,
    current_select,
    diode_on,
    fet_on,
    state
  };

`ifndef VERILATOR
  logic [63:0] waves_from_us, waves_for_us;
  initial begin
    if ($value$plusargs("waves_from_us=%d", waves_from_us)) begin
      #(waves_from_us);
      $dumpfile("waves.fst");
      $dumpvars(0, u_dut);
      if ($value$plusargs("waves_for_us=%d", waves_for_us)) #(waves_for_us) $dumpoff;
    end
  end
`endif

endmodule
