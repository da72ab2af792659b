(* 2^40 combinations of inputs, and as many states of the latches. *)
PROGRAM FortyLatches
VAR_INPUT
  alarm : ARRAY[1..40] OF BOOL;
  reset : BOOL;
END_VAR
VAR
  latched : ARRAY[1..40] OF BOOL;
  horn, full : BOOL;
  i : INT;
END_VAR
  horn := FALSE;
  full := TRUE;
  FOR i := 1 TO 40 DO
    IF reset THEN
      latched[i] := FALSE;
    ELSIF alarm[i] THEN
      latched[i] := TRUE;
    END_IF;
    horn := horn OR latched[i];
    full := full AND latched[i];
  END_FOR;
  //#ASSERT NOT (reset AND horn) : reset_silences;
  //#ASSERT horn OR reset OR NOT alarm[17] : alarm_sounds;
  //#ASSERT NOT full OR alarm[3] : forgets;
END_PROGRAM
