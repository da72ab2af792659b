(* 2^30 paths, unless they merge after each IF. *)
PROGRAM ThirtyIfs
VAR_INPUT
  x : ARRAY[1..30] OF INT;
END_VAR
VAR
  i, high, total : INT;
  weighted : DINT;
END_VAR
  high := 0;
  weighted := 0;
  FOR i := 1 TO 30 DO
    IF x[i] > 100 THEN
      high := high + 1;
      total := total + 1;
      weighted := weighted + i;
    END_IF;
  END_FOR;
  //#ASSERT high <= 30 : at_most_all;
  //#ASSERT high < 30 : never_all;
  //#ASSERT weighted <> 444 : misses_a_weight;
  //#ASSERT total <= 300 : ten_scans;
END_PROGRAM
