(* Heats below 19 degrees, and stops above 21. *)
PROGRAM Thermostat
VAR_INPUT
  room : REAL;
END_VAR
VAR_OUTPUT
  heater : BOOL;
END_VAR
  IF room < 19.0 THEN
    heater := TRUE;
  ELSIF room > 21.0 THEN
    heater := FALSE;
  END_IF;
END_PROGRAM
