(* Eight timers that run independently have 21^8 states. *)
PROGRAM Timers
VAR_INPUT
  pressure : ARRAY[1..8] OF INT;
END_VAR
VAR
  delay : ARRAY[1..8] OF TON;
  tripped : INT;
  i : INT;
END_VAR
  tripped := 0;
  FOR i := 1 TO 8 DO
    delay[i](IN := pressure[i] > 500, PT := T#200ms);
    IF delay[i].Q THEN
      tripped := tripped + 1;
    END_IF;
  END_FOR;
  //#ASSERT pressure[2] > 500 OR NOT delay[2].Q : needs_pressure;
  //#ASSERT tripped < 8 : never_all;
END_PROGRAM
