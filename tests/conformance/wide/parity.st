(* Widened to an interval, `even` seems able to be odd. The second, exact search shows that it is not. *)
PROGRAM Parity
VAR_INPUT
  noise, mask : WORD;
END_VAR
VAR
  even : WORD;
  scans, i : INT;
END_VAR
  FOR i := 1 TO 30 DO
    even := (even XOR (SHL(noise, 1) AND mask)) XOR SHL(INT_TO_WORD(i) AND even, 2);
  END_FOR;
  scans := scans + 1;
  //#ASSERT (even AND 1) = 0 : stays_even;
  //#ASSERT scans < 4 : three_scans;
END_PROGRAM
