// The top `lincharge` with its clock, so that Python need not wake for each cycle.
// Time is in nanoseconds; the clock rises at whole multiples of its period.
module lincharge_uvm_harness #(
    parameter int ClockHz = lincharge_pkg::TickHz,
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

  localparam int HalfPeriodNs = 500_000_000 / ClockHz;

  logic clk = 1'b1;
  always begin
    #(HalfPeriodNs) clk = 1'b0;
    #(HalfPeriodNs) clk = 1'b1;
  end

  // Written by the driver.
  logic rst_n = 1'b1;
  logic [lincharge_pkg::NumFlags-1:0] flags = '0;

  // Laid out as `pack_outputs` does it.
  wire [22:0] outputs;

  lincharge #(
      .ClockHz(ClockHz),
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
      .state_o(outputs[3:0]),
      .fet_on_o(outputs[4]),
      .diode_on_o(outputs[5]),
      .current_select_o(outputs[7:6]),
      .voltage_select_o(outputs[9:8]),
      .strap_o(outputs[11:10]),
      .balance_sink_o(outputs[12]),
      .balance_source_o(outputs[13]),
      .discharge_o(outputs[14]),
      .sense_bias_low_o(outputs[15]),
      .half_current_o(outputs[16]),
      .low_voltage_o(outputs[17]),
      .cause_o(outputs[20:18]),
      .status_o(outputs[22:21])
  );

  // One vector, so that the monitor needs one trigger and one read.
  wire [$bits(outputs)+$bits(flags):0] pins = {rst_n, flags, outputs};

`ifndef VERILATOR
  bit waves;
  initial begin
    if ($value$plusargs("waves=%d", waves) && waves) begin
      $dumpfile("waves.fst");
      $dumpvars(0, u_dut);
    end
  end
`endif

endmodule
