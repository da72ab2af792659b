-- lift.st for Rumur: a scan is one rule for each combination of inputs.
const
  SIZE: 11;
  TRAVEL: 4;
  DWELL: 6;

type
  floors: 0 .. SIZE - 1;

var
  calls: array [floors] of boolean;
  polled: floors;
  level: floors;  -- a value outside its range is an error, which is the property
  mode: enum { STANDING, MOVING, OPEN };
  timer: 0 .. DWELL;
  down: boolean;

startstate begin
  clear calls;
  polled := 0;
  level := 0;
  mode := STANDING;
  timer := 0;
  down := false;
end;

ruleset pressed: boolean; obstructed: boolean do
  rule "scan"
    var above, below: boolean;
  begin
    if pressed then calls[polled] := true; end;
    polled := (polled + 1) % SIZE;
    if mode = MOVING then
      timer := timer - 1;
      if timer = 0 then
        level := down ? level - 1 : level + 1;
        mode := STANDING;
      end;
    elsif mode = OPEN then
      timer := obstructed ? DWELL : timer - 1;
      if timer = 0 then mode := STANDING; end;
    elsif calls[level] then
      calls[level] := false;
      mode := OPEN;
      timer := DWELL;
    else
      above := false;
      below := false;
      for i: floors do
        if calls[i] then
          if i > level then above := true; else below := true; end;
        end;
      end;
      if above | below then
        down := below & (down | !above);
        mode := MOVING;
        timer := TRAVEL;
      end;
    end;
  end;
end;
