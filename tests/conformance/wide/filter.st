(* A scaled and filtered analogue input, rounded back to an integer: no projection is exact here. *)
PROGRAM Filter
VAR_INPUT
  raw : UINT;
END_VAR
VAR
  smooth : REAL;
  percent : INT;
END_VAR
  smooth := 0.75 * smooth + 0.25 * UINT_TO_REAL(raw) * 100.0 / 65535.0;
  percent := REAL_TO_INT(smooth);
  //#ASSERT percent <= 100 : in_scale;
  //#ASSERT percent < 95 : slow;
END_PROGRAM
