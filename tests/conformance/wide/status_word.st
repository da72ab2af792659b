PROGRAM StatusWord
VAR_INPUT
  status, mask : WORD;
END_VAR
VAR
  last, rising, seen : WORD;
END_VAR
  rising := status AND NOT last;
  last := status;
  seen := seen OR (rising AND mask AND 16#0FF0);
  //#ASSERT (rising AND NOT status) = 0 : rising_is_set;
  //#ASSERT (seen AND 16#F00F) = 0 : masked;
  //#ASSERT NOT (SHR(seen, 4) = 16#A5 AND status = 0) : pattern;
END_PROGRAM
