// A queue of four bytes, which must give back one watched byte as it was put in.
module fifo(input clk, input put, input take, input watch, input [7:0] data);
    parameter BUG = 0;

    reg [7:0] slots [0:3];
    reg [1:0] head = 0, tail = 0;
    reg [2:0] count = 0;
    wire puts = put && count < (BUG ? 5 : 4);
    wire takes = take && count > 0;

    reg is_watching = 0;
    reg [7:0] watched = 0;
    reg [2:0] ahead = 0;

    always @(posedge clk) begin
        if (puts) begin
            slots[tail] <= data;
            tail <= tail + 1;
        end
        if (takes) head <= head + 1;
        count <= count + puts - takes;

        if (!is_watching && puts && watch) begin
            is_watching <= 1;
            watched <= data;
            ahead <= count - takes;
        end else if (is_watching && takes) begin
            is_watching <= ahead != 0;
            ahead <= ahead - 1;
        end
    end

    always @* if (is_watching && ahead == 0) assert (slots[head] == watched);
endmodule
