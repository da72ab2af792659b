PROGRAM Accumulators
VAR_INPUT
  pulses : USINT;
  jump : DINT;
  demand : REAL;
END_VAR
VAR
  count : UDINT;
  position : DINT;
  batch : INT;
  integral : REAL;
END_VAR
  count := count + pulses;
  position := position + jump;
  batch := batch + pulses;
  IF batch >= 1000 THEN
    batch := batch - 1000;
  END_IF;
  integral := LIMIT(-50.0, integral + 0.1 * LIMIT(-10.0, demand, 10.0), 50.0);
  //#ASSERT count <= 25500 : hundred_scans;
  //#ASSERT position <> -2147483648 : off_the_end;
  //#ASSERT batch >= 0 AND batch < 1000 : in_batch;
  //#ASSERT integral < 50.0 : unsaturated;
END_PROGRAM
