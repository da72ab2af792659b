PROGRAM Sender
VAR_INPUT level : REAL; request : BOOL; amount : INT; END_VAR
VAR_OUTPUT pump : BOOL; END_VAR
VAR link : CONNECT; send : USEND; END_VAR
  link(TRUE, 'B');
  pump := request AND level > 2;
  //assertTime(1, 4)
  send(pump, 'B', 'receive', amount);
END_PROGRAM

PROGRAM Receiver
VAR_OUTPUT total : INT; END_VAR
VAR receive : URCV; END_VAR
  receive(TRUE, 'A', 'send');
  IF receive.NDR THEN total := total + receive.DATA; END_IF;
  //#ASSERT total < 2 : small
END_PROGRAM
