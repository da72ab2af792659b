(* A lift. Its call panel is multiplexed, so each scan reads one button. The car serves the calls
   ahead of it, then turns. Nothing but the calls keeps it inside the shaft. *)
PROGRAM Lift
VAR CONSTANT
  SIZE : INT := 11;  (* floors *)
  TRAVEL : INT := 4;  (* scans from one floor to the next *)
  DWELL : INT := 6;  (* scans for which the door stays open *)
  STANDING : INT := 0;
  MOVING : INT := 1;
  OPEN : INT := 2;
END_VAR
VAR_INPUT
  pressed : BOOL;
  obstructed : BOOL;
END_VAR
VAR
  calls : ARRAY[0..SIZE - 1] OF BOOL;
  polled, floor, mode, timer : INT;
  down : BOOL;
END_VAR
VAR_TEMP
  i : INT;
  above, below : BOOL;
END_VAR
  IF pressed THEN
    calls[polled] := TRUE;
  END_IF;
  polled := (polled + 1) MOD SIZE;

  IF mode = MOVING THEN
    timer := timer - 1;
    IF timer = 0 THEN
      IF down THEN floor := floor - 1; ELSE floor := floor + 1; END_IF;
      mode := STANDING;
    END_IF;
  ELSIF mode = OPEN THEN
    IF obstructed THEN timer := DWELL; ELSE timer := timer - 1; END_IF;
    IF timer = 0 THEN
      mode := STANDING;
    END_IF;
  ELSIF calls[floor] THEN
    calls[floor] := FALSE;
    mode := OPEN;
    timer := DWELL;
  ELSE
    FOR i := 0 TO SIZE - 1 DO
      IF calls[i] THEN
        IF i > floor THEN above := TRUE; ELSE below := TRUE; END_IF;
      END_IF;
    END_FOR;
    IF above OR below THEN
      down := below AND (down OR NOT above);
      mode := MOVING;
      timer := TRAVEL;
    END_IF;
  END_IF;
  //#ASSERT floor >= 0 AND floor < SIZE : in_shaft
END_PROGRAM
