// Finds poor contact: three openings of the output within a window. It ends after a window with
// none. Time is counted in the indicator's beats, which saves two long counters.
module lincharge_contact #(
    parameter int WindowBeats = 10
) (
    input  logic clk_i,
    input  logic rst_ni,
    input  logic tick_i,
    input  logic forget_i,
    input  logic beat_i,
    input  logic open_i,
    output logic poor_o
);

  // The first beat may come at once, so one more makes sure that the window is never short.
  localparam int Width = $clog2(WindowBeats + 2);
  localparam logic [Width-1:0] Fresh = Width'(WindowBeats + 1);

  // For how many more beats each of the last two openings is remembered.
  logic [Width-1:0] newer_q, older_q, newer_aged, older_aged;
  logic open_q, opening;

  assign opening = open_i && !open_q;
  assign newer_aged = newer_q - Width'(beat_i && newer_q != '0);
  assign older_aged = older_q - Width'(beat_i && older_q != '0);

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      open_q  <= 1'b0;
      newer_q <= '0;
      older_q <= '0;
      poor_o  <= 1'b0;
    end else if (tick_i) begin
      open_q <= open_i;
      if (forget_i) begin
        newer_q <= '0;
        older_q <= '0;
        poor_o  <= 1'b0;
      end else begin
        // In poor contact the window runs from the end of an opening, not from its start.
        newer_q <= opening || poor_o && open_i ? Fresh : newer_aged;
        older_q <= opening ? newer_aged : older_aged;
        poor_o  <= poor_o ? open_i || newer_aged != '0 : opening && older_q != '0;
      end
    end
  end

endmodule
