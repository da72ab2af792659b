(* Timers. __STOPWATCH(running, elapsed, PT) makes every scan add its cycle to `elapsed` while `running`,
   whether the block is called or not. A timer that is not running keeps `elapsed` at zero, so that it
   adds no states. *)

FUNCTION_BLOCK TON
VAR_INPUT IN : BOOL; PT : TIME; END_VAR
VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
VAR running : BOOL; elapsed : TIME; END_VAR
  __STOPWATCH(running, elapsed, PT);
  IF NOT IN THEN
    Q := FALSE;
    ET := T#0s;
    running := FALSE;
    elapsed := T#0s;
  ELSIF NOT Q THEN
    IF elapsed >= PT THEN
      Q := TRUE;
      ET := PT;
      running := FALSE;
      elapsed := T#0s;
    ELSE
      ET := elapsed;
      running := TRUE;
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK TOF
VAR_INPUT IN : BOOL; PT : TIME; END_VAR
VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
VAR running : BOOL; elapsed : TIME; END_VAR
  __STOPWATCH(running, elapsed, PT);
  IF IN THEN
    Q := TRUE;
    ET := T#0s;
    running := FALSE;
    elapsed := T#0s;
  ELSIF Q THEN
    IF elapsed >= PT THEN
      Q := FALSE;
      ET := PT;
      running := FALSE;
      elapsed := T#0s;
    ELSE
      ET := elapsed;
      running := TRUE;
    END_IF;
  END_IF;
END_FUNCTION_BLOCK

FUNCTION_BLOCK TP
VAR_INPUT IN : BOOL; PT : TIME; END_VAR
VAR_OUTPUT Q : BOOL; ET : TIME; END_VAR
VAR running, before : BOOL; elapsed : TIME; END_VAR
  __STOPWATCH(running, elapsed, PT);
  running := running OR IN AND NOT before;
  before := IN;
  IF running THEN
    IF elapsed >= PT THEN
      ET := PT;
      running := FALSE;
      elapsed := T#0s;
    ELSE
      ET := elapsed;
    END_IF;
  END_IF;
  Q := running;
  IF NOT running AND NOT IN THEN
    ET := T#0s;
  END_IF;
END_FUNCTION_BLOCK
