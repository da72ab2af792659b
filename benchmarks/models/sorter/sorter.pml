/* sorter.st for Spin: a scan is one d_step for each combination of inputs, so neither inputs nor
   temporaries are in the state. */
#define SIZE 9
#define LAST (SIZE + 3)
#define ROOM 6

int belt; /* two bits a cell */
byte booked[2], stored[2];

#define cell(i) ((belt >> (2 * (i))) & 3)
#define chute(n) (n == 2)

inline scan(offered, taken) {
  if :: taken && stored[chute(taken)] > 0 -> stored[chute(taken)]--; booked[chute(taken)]-- :: else fi;
  if :: cell(SIZE - 1) == 1 -> belt = belt ^ (1 << (2 * (SIZE - 1))); stored[0]++ :: else fi;
  if :: cell(LAST) == 2 -> stored[1]++ :: else fi;
  belt = (belt & ((1 << (2 * LAST)) - 1)) << 2;
  if :: offered && booked[chute(offered)] < ROOM -> belt = belt | offered; booked[chute(offered)]++ :: else fi;
  assert(stored[0] <= ROOM && stored[1] <= ROOM)
}

active proctype sorter() {
  do
  :: d_step { scan(0, 0) }
  :: d_step { scan(0, 1) }
  :: d_step { scan(0, 2) }
  :: d_step { scan(1, 0) }
  :: d_step { scan(1, 1) }
  :: d_step { scan(1, 2) }
  :: d_step { scan(2, 0) }
  :: d_step { scan(2, 1) }
  :: d_step { scan(2, 2) }
  od
}
