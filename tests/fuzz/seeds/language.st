TYPE
  Mode : (Idle, Busy := 4);
  Tank : STRUCT level : INT(0..100) := 5; name : STRING(8) := 'a$'b'; END_STRUCT
END_TYPE
FUNCTION Twice : DINT
VAR_INPUT x : DINT; END_VAR VAR_IN_OUT count : INT; END_VAR
  count := count + 1; Twice := SHL(x, 1);
END_FUNCTION
FUNCTION_BLOCK Latch
VAR_INPUT set : BOOL R_EDGE; END_VAR VAR_OUTPUT q : BOOL; END_VAR
METHOD Clear : BOOL q := FALSE; END_METHOD
  q S= set;
END_FUNCTION_BLOCK
PROGRAM Main
VAR CONSTANT N : INT := 2; END_VAR
VAR_EXTERNAL shared : WORD; END_VAR
VAR
  go AT %IX0.0 : BOOL; i, n2 : INT; r : REAL := 1.5E-1; m : Mode; t : TON; l : Latch;
  grid : ARRAY[0..1, 1..N] OF DINT := [1, 3(16#F)]; a : Tank := (level := 7);
END_VAR
  t(IN := go, PT := T#1m3s); l(set := t.Q, q => shared.3); (* a (* nested *) comment *)
  FOR i := 1 TO N BY 1 DO grid[0, i] := Twice(grid[1, i] MOD 3, n2); END_FOR
  CASE m OF Mode#Idle: l.Clear(); ELSE r := -r ** 2 / 4; END_CASE;
  WHILE LEN(a.name) < 5 DO a.name := CONCAT(a.name, 'x'); END_WHILE
  REPEAT IF go THEN EXIT; ELSIF DT#2020-01-01-12:00:00 > DT#2019-01-01-00:00:00 THEN RETURN; END_IF UNTIL TRUE END_REPEAT
  //#ASSERT REAL_TO_INT(r) <= a.level : low
END_PROGRAM
CONFIGURATION C
VAR_GLOBAL shared : WORD; END_VAR
RESOURCE R ON PLC TASK T(INTERVAL := T#20ms, PRIORITY := 0); PROGRAM p WITH T : Main; END_RESOURCE
END_CONFIGURATION
