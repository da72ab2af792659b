-- sorter.st for Rumur: a scan is one rule for each combination of inputs.
const
  SIZE: 9;
  LAST: SIZE + 3;
  ROOM: 6;

type
  destination: 0 .. 2;
  counts: array [1 .. 2] of 0 .. ROOM;  -- a value outside its range is an error, which is the property

var
  belt: array [0 .. LAST] of destination;
  booked, stored: counts;

startstate begin
  clear belt;
  clear booked;
  clear stored;
end;

ruleset offered: destination; taken: destination do
  rule "scan" begin
    if taken != 0 & stored[taken] > 0 then
      stored[taken] := stored[taken] - 1;
      booked[taken] := booked[taken] - 1;
    end;
    if belt[SIZE - 1] = 1 then
      belt[SIZE - 1] := 0;
      stored[1] := stored[1] + 1;
    end;
    if belt[LAST] = 2 then stored[2] := stored[2] + 1; end;
    for i: 0 .. LAST - 1 do belt[LAST - i] := belt[LAST - i - 1]; end;
    belt[0] := 0;
    if offered != 0 & booked[offered] < ROOM then
      belt[0] := offered;
      booked[offered] := booked[offered] + 1;
    end;
  end;
end;
