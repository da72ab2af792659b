(* The index that is read, and the values that are stored, are both unknown. *)
PROGRAM RingBuffer
VAR_INPUT
  sample : INT;
  back : USINT;
  store : BOOL;
END_VAR
VAR
  buffer : ARRAY[0..7] OF INT;
  head : INT;
END_VAR
  IF store THEN
    head := (head + 1) MOD 8;
    buffer[head] := LIMIT(0, sample, 1000);
  END_IF;
  //#ASSERT buffer[back MOD 8] <= 1000 : limited;
  //#ASSERT buffer[(head + 1) MOD 8] <> 777 : oldest_differs;
END_PROGRAM
