// A CRC-8 computed bit by bit, and by a table of what each bit of the input contributes.
module crc(input clk, input [7:0] data);
    parameter BUG = 0;
    localparam [7:0] POLYNOMIAL = 8'h07;

    function [7:0] shifted(input [7:0] value);
        integer step;
        begin
            shifted = value;
            for (step = 0; step < 8; step = step + 1)
                shifted = {shifted[6:0], 1'b0} ^ (shifted[7] ? POLYNOMIAL : 8'h00);
        end
    endfunction

    function [7:0] looked_up(input [7:0] value);
        integer position;
        begin
            looked_up = 0;
            for (position = 0; position < 8; position = position + 1)
                looked_up = looked_up ^ (value[position] ? shifted(8'h01 << position) : 8'h00);
        end
    endfunction

    reg [7:0] serial = 0, parallel = 0;
    always @(posedge clk) begin
        serial <= shifted(serial ^ data);
        parallel <= looked_up(parallel ^ data) ^ (BUG && parallel == 8'h5a && data == 8'hc3);
    end

    always @* assert (serial == parallel);
endmodule
