// Each communication primitive at its smallest instance with a fault, under every network that its paper claims.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectVerdict, group, onOneCore, scratch } from '../harness.js';

group('primitives with one fault', () => {
  for (const instance of [
    'witness --n 4 --f 1',
    'overlap-broadcast --n 4 --ts 1 --ta 1',
    'gather --n 3 --ts 1 --ta 0',
    'gather --n 4 --ts 1 --ta 1',
    'gather --n 4 --ts 1 --ta 1 --variant no-signatures',
    'core-set --n 3 --ts 1 --ta 0',
    'core-set --n 4 --ts 1 --ta 1',
    'core-set --n 4 --ts 1 --ta 1 --variant no-signatures',
    'stable-vector --n 3 --f 1',
    'byzantine-broadcast --n 4 --f 1',
    // What the protocols in the plane rest on.
    'witness --n 5 --f 1',
    'overlap-broadcast --n 5 --ts 1 --ta 1',
    'stable-vector --n 5 --f 1',
  ]) {
    onOneCore(() => expectVerdict(`check ${instance}`, 'proved', 60));
  }
});

group('threshold protocols for all sizes', () => {
  const examples = ['srikanth-toueg.ts', 'bv-broadcast.ts'];
  for (const file of examples) copyFileSync(new URL(`../../../examples/${file}`, import.meta.url), join(scratch, file));
  for (const model of ['bracha', ...examples])
    onOneCore(() => expectVerdict(`check ${model} --all-sizes`, 'proved', 10));
});
