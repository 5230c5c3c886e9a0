import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import gather from '../../models/gather.js';
import coreSet from '../../models/core-set.js';
import overlapBroadcast from '../../models/overlap-broadcast.js';
import stableVector from '../../models/stable-vector.js';
import witness from '../../models/witness.js';
import * as contracts from '../../properties/contracts.js';
import { CLI, helly, verdicts } from '../support/helly.js';
import { edited, weakened } from './mutants.js';

const run = (command) => JSON.parse(helly(...command.split(' '), '--json').stdout);

it('visits the states of unreduced Bracha that SPIN visits, by as many steps', () => {
  const { verdict, stats } = run(
    'check bracha --n 4 --f 1 --faulty 0 --property agreement --engine explore --reduction none',
  );
  expect({ verdict, ...stats }).toMatchObject({ verdict: 'proved', states: 4_383_801, transitions: 33_997_374 });
});

const params = { n: 4, f: 1, ts: 1, ta: 1, d: 2 };
const commands = new Set(
  Object.values(contracts).flatMap((each) => each.assumes(params).flatMap(({ checkedBy }) => checkedBy ?? [])),
);

it.each([...commands, 'helly check bracha --n 7 --f 2', 'helly check core-set --variant no-signatures --faulty 3'])(
  '%s is proved',
  (command) => {
    expect(run(command.replace('helly ', '')).verdict).toBe('proved');
  },
);

it('finds that core-set gets stuck as Appendix C.2 prints it', async () => {
  const options = { variant: 'as-printed', network: 'async', property: 'termination' };
  expect(await verdicts('core-set', options)).toEqual({ termination: 'violated' });
});

it("is inconclusive when Node's heap runs out", () => {
  const args = ['--max-old-space-size=80', CLI, ...'check witness --n 7 --f 2 --reduction symmetry --json'.split(' ')];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect([status, JSON.parse(stdout).results[0].scope]).toEqual([3, expect.stringContaining('heap is full')]);
});

it('counts the states of two-phase commit with five resource managers as TLC does', () => {
  expect(run('check two-phase-commit --n 5 --reduction none').stats.states).toBe(8832);
  expect(run('check two-phase-commit --n 5').stats.states).toBe(314);
});

describe('a weakened rule is caught', () => {
  const [sync, async] = [{ network: 'sync' }, { network: 'async' }];
  it.each([
    ['witness reports n - 2f values', weakened(witness, 'report'), 'overlap', {}],
    ['overlap-broadcast waits for n - 2ts witnesses', weakened(overlapBroadcast, 'output'), 'overlap', async],
    ['overlap-broadcast reports late', edited(overlapBroadcast, 'report', { after: 5 }), 'timely-termination', sync],
    [
      'overlap-broadcast reports too few values',
      weakened(overlapBroadcast, 'report'),
      'termination',
      { ...async, faulty: [3] },
    ],
    ['gather waits for n - 2ts witnesses', weakened(gather, 'send W1', 'output'), 'common-core', async],
    ['gather outputs at 6Δ', edited(gather, 'output', { after: 6 }), 'simultaneity', sync],
    [
      'core-set waits for n - 2ts agreements',
      weakened(coreSet, 'join'),
      'validity',
      { ...async, variant: 'no-signatures', faulty: [3] },
    ],
    [
      'core-set times out early',
      edited(coreSet, 'time out', { after: 2 }),
      'honest-core',
      { ...sync, variant: 'no-signatures', faulty: [3] },
    ],
    ['stable-vector returns on n - 2f copies', weakened(stableVector, 'return'), 'containment', {}],
  ])('%s', async (_, model, property, options) => {
    expect(await verdicts(model, { property, ...options })).toEqual({ [property]: 'violated' });
  });
});
