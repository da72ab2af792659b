(* A parcel sorter. The belt moves one cell a scan, and a shift register tracks each parcel to its
   chute. A parcel is let on only if its chute will have room, counting those on their way. *)
PROGRAM Sorter
VAR CONSTANT
  SIZE : INT := 9;  (* cells before the first chute *)
  LAST : INT := SIZE + 3;  (* the cell at the second *)
  ROOM : INT := 6;  (* parcels that a chute holds *)
END_VAR
VAR_INPUT
  offered : SINT;  (* the chute that the waiting parcel is for; 0 if there is none *)
  taken : SINT;  (* the chute from which the packer takes one; 0 for neither *)
END_VAR
VAR
  belt : ARRAY[0..LAST] OF SINT;
  booked, stored : ARRAY[1..2] OF SINT;
END_VAR
VAR_TEMP
  i : INT;
END_VAR
  IF taken <> 0 AND_THEN stored[taken] > 0 THEN
    stored[taken] := stored[taken] - 1;
    booked[taken] := booked[taken] - 1;
  END_IF;

  IF belt[SIZE - 1] = 1 THEN
    belt[SIZE - 1] := 0;
    stored[1] := stored[1] + 1;
  END_IF;
  IF belt[LAST] = 2 THEN
    stored[2] := stored[2] + 1;
  END_IF;
  FOR i := LAST TO 1 BY -1 DO
    belt[i] := belt[i - 1];
  END_FOR;

  belt[0] := 0;
  IF offered <> 0 AND_THEN booked[offered] < ROOM THEN
    belt[0] := offered;
    booked[offered] := booked[offered] + 1;
  END_IF;
  //#ASSERT stored[1] <= ROOM AND stored[2] <= ROOM : no_overflow
END_PROGRAM
