// Counts ticks, and says which of its marks have been reached.
//
// `reached_o[i]` means that this tick, if it is counted, is the `Marks[i]`-th since the last clear
// or a later one. It depends on no input. A mark of zero is never reached. Counting stops at the
// highest mark, and with no marks the timer is no logic at all.
module lincharge_timer #(
    parameter int NumMarks = 1,
    parameter logic [32*NumMarks-1:0] Marks = 1
) (
    input  logic                clk_i,
    input  logic                rst_ni,
    input  logic                tick_i,
    input  logic                clear_i,   // wins over `count_i`
    input  logic                count_i,
    output logic [NumMarks-1:0] reached_o
);

  function automatic int highest_mark(input logic [32*NumMarks-1:0] marks);
    highest_mark = 0;
    for (int i = 0; i < NumMarks; i++) begin
      if (marks[32*i+:32] > highest_mark) highest_mark = marks[32*i+:32];
    end
  endfunction

  localparam int Highest = highest_mark(Marks);
  localparam int Width = $clog2(Highest + 1);

  if (Highest <= 1) begin : g_no_counter
    logic unused_inputs;
    assign unused_inputs = &{clk_i, rst_ni, tick_i, clear_i, count_i};
    for (genvar i = 0; i < NumMarks; i++) begin : g_mark
      assign reached_o[i] = Marks[32*i+:32] != 0;
    end
  end else begin : g_counter
    // The number that this tick has if it is counted. Starting from one keeps the marks round,
    // so that their low bits drop out of the comparisons.
    logic [Width-1:0] number_q;

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) number_q <= Width'(1);
      else if (tick_i) begin
        if (clear_i) number_q <= Width'(1);
        else if (count_i && number_q < Width'(Highest)) number_q <= number_q + 1'b1;
      end
    end

    for (genvar i = 0; i < NumMarks; i++) begin : g_mark
      if (Marks[32*i+:32] == 0) begin : g_never
        assign reached_o[i] = 1'b0;
      end else begin : g_compare
        assign reached_o[i] = number_q >= Marks[32*i+:Width];
      end
    end
  end

endmodule
