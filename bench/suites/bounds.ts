// Each setting of `helly bound`, on both sides of its boundary.
import { expectVerdict, group } from '../harness.js';

/** The largest n that is ruled out, and the next. */
function boundary(n: number, setting: string, flags: string): void {
  expectVerdict(`bound ${setting} --n ${n} ${flags}`, 'impossible', 5, 1024);
  expectVerdict(`bound ${setting} --n ${n + 1} ${flags}`, 'no-obstruction', 5, 1024);
}

group('settings other than hybrid', () => {
  boundary(4, 'async', '--f 1 --d 2');
  boundary(18, 'sync', '--f 3 --d 5');
  boundary(21, 'async', '--f 3 --d 5');
  boundary(9, 'validated', '--f 3 --d 5');
  boundary(21, 'simple-sync', '--f 3 --d 5');
  boundary(16, 'simple-async', '--f 3 --d 2');
  boundary(990, 'async', '--f 15 --d 64');
  expectVerdict('bound cycle --space geodesic:cycle:99', 'impossible', 5);
});

group('all sizes', () => {
  const allSizes = (flags: string, verdict = 'impossible'): void =>
    expectVerdict(`bound ${flags} --all-sizes`, verdict, 10, 500);
  allSizes('async --d 2 --when n<=(d+2)f');
  allSizes('async --d 2 --when n<=(d+2)f+f/2', 'no-obstruction');
  allSizes('async --d 64');
  allSizes('sync --space geodesic:cycle:5');
  allSizes('simple-async --d 3');
  allSizes('hybrid --d 3 --signatures');
});

group('hybrid with signatures', () => {
  for (const helly of [2, 3, 4]) {
    for (const ts of [1, 2, 3]) {
      for (let ta = 0; ta <= ts; ta++) {
        const n = Math.max(helly * ts, 2 * ts + ta, helly * ta + ts);
        boundary(n, 'hybrid', `--ts ${ts} --ta ${ta} --d ${helly - 1} --signatures`);
      }
    }
  }
});
