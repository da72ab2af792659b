(* One PLC per tank. They swap their operators' requests; opposite requests cancel. *)

(* The pump setting, or 0 if it would take the level past a mark. A pump moves 10 in a cycle, and the
   setting that acts now lasts until the wanted one takes over. *)
FUNCTION Guarded : INT
VAR_INPUT
  level : REAL;
  acting, wanted : INT;
END_VAR
VAR
  expected : REAL;
END_VAR
  expected := level - 10.0 * INT_TO_REAL(acting + wanted);
  Guarded := 0;
  IF expected >= 5.0 AND expected <= 35.0 THEN
    Guarded := wanted;
  END_IF;
END_FUNCTION

PROGRAM Tank1
VAR_INPUT
  waterLevel : REAL;
  input : INT;
END_VAR
VAR_OUTPUT
  pumpSwitch : INT;
END_VAR
VAR
  link : CONNECT;
  tx : USEND;
  rx : URCV;
END_VAR
  link(TRUE, "T2");
  IF NOT link.VALID THEN
    RETURN;
  END_IF;
  //assertTime(0, 2)
  tx(TRUE, "T2", "rx", input);
  //assertTime(8, 9)
  rx(TRUE, "T2", "tx");
  pumpSwitch := Guarded(waterLevel, pumpSwitch, input - rx.DATA);
END_PROGRAM

PROGRAM Tank2
VAR_INPUT
  waterLevel : REAL;
  input : INT;
END_VAR
VAR_OUTPUT
  pumpSwitch : INT;
END_VAR
VAR
  link : CONNECT;
  tx : USEND;
  rx : URCV;
END_VAR
  link(TRUE, "T1");
  IF NOT link.VALID THEN
    RETURN;
  END_IF;
  //assertTime(4, 5)
  rx(TRUE, "T1", "tx");
  //assertTime(5, 6)
  tx(TRUE, "T1", "rx", input);
  pumpSwitch := Guarded(waterLevel, pumpSwitch, input - rx.DATA);
END_PROGRAM
