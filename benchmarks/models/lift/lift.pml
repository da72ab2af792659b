/* lift.st for Spin: a scan is one d_step for each combination of inputs, so neither inputs nor
   temporaries are in the state. */
#define SIZE 11
#define TRAVEL 4
#define DWELL 6
#define STANDING 0
#define MOVING 1
#define OPEN 2

short calls; /* one bit a floor */
byte polled, level, mode, timer;
bool down;

#define above (calls >> level != 0)
#define below ((calls & ((1 << level) - 1)) != 0)

inline scan(pressed, obstructed) {
  calls = calls | (pressed << polled);
  polled = (polled + 1) % SIZE;
  if
  :: mode == MOVING ->
     timer--;
     if :: timer == 0 -> level = (down -> level - 1 : level + 1); mode = STANDING :: else fi
  :: mode == OPEN ->
     timer = (obstructed -> DWELL : timer - 1);
     if :: timer == 0 -> mode = STANDING :: else fi
  :: else ->
     if
     :: (calls >> level) & 1 -> calls = calls ^ (1 << level); mode = OPEN; timer = DWELL
     :: calls == 0
     :: else -> down = below && (down || !above); mode = MOVING; timer = TRAVEL
     fi
  fi;
  assert(level < SIZE)
}

active proctype lift() {
  do
  :: d_step { scan(0, 0) }
  :: d_step { scan(1, 0) }
  :: d_step { scan(0, 1) }
  :: d_step { scan(1, 1) }
  od
}
