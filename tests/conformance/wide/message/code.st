PROGRAM Sender
VAR_INPUT
  reading : DINT;
END_VAR
VAR
  link : CONNECT;
  tx : USEND;
  value : DINT;
END_VAR
  link(ENC := TRUE, PARTNER := 'B');
  value := LIMIT(0, reading, 1000000);
  tx(REQ := link.VALID, COMM := 'B', RID := 'rx', DATA := value);
END_PROGRAM

PROGRAM Receiver
VAR
  rx : URCV;
  previous : DINT;
END_VAR
  rx(ENR := TRUE, ID := 'A', RID := 'tx');
  IF rx.NDR THEN
    //#ASSERT rx.DATA >= 0 AND rx.DATA <= 1000000 : limited;
    //#ASSERT NOT (previous = 123456 AND rx.DATA = previous * 2) : doubles;
    previous := rx.DATA;
  END_IF;
END_PROGRAM
