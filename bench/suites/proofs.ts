// Checked proofs of the models in R^d: for all sizes, at a large fixed size, and rechecked from their files.
import { join } from 'node:path';
import { replay, type CheckResult } from '../../src/index.js';
import { expectVerdict, group, helly, report, scratch } from '../harness.js';

const MAIN = '--property validity,agreement,termination';

/** Each model, with its resilience loosened by one. A command is split at spaces, so a condition has none. */
const MODELS: Readonly<Record<string, string>> = {
  'vaidya-garg-exact': 'n>=max(3,d+1)f',
  'vaidya-garg-async': 'n>=(d+2)f',
  'vaidya-garg-simple-sync': 'n>=(d+2)f',
  'vaidya-garg-simple-async': 'n>=(d+4)f',
  'mendes-herlihy': 'n>=(d+2)f',
  validated: 'n>=3f',
  'hybrid-approximate': 'd>1\tand\tn>=(d+1)ts+ta',
  'convex-hull': 'n>=(d+2)f',
  [`verified-averaging ${MAIN},contraction,optimality`]: 'n>=(d+2)f',
  'convex-consensus': 'n>=max(ω*ts,2ts+ta,ω*ta+ts)',
};

group('models in R^d for all sizes', () => {
  for (const model of Object.keys(MODELS)) expectVerdict(`check ${model} --all-sizes`, 'proved', 10, 500);
});

group('the same, loosened by one', () => {
  for (const [model, when] of Object.entries(MODELS))
    expectVerdict(`check ${model} --all-sizes --when ${when}`, 'violated', 10, 500);
});

const TRIES = 3;

const bestSeconds = (command: string): number =>
  Math.min(...Array.from({ length: TRIES }, () => helly(command).seconds));

function compare(what: string, seconds: number, against: number, most: number): void {
  const ratio = seconds / against;
  report(
    what,
    `${seconds.toFixed(2)} s / ${against.toFixed(2)} s = ${ratio.toFixed(2)}`,
    `at most ${most}`,
    ratio <= most,
  );
}

for (const model of Object.keys(MODELS)) {
  // Both sizes are within each model's resilience in these dimensions.
  const d = model === 'vaidya-garg-simple-async' ? 1 : 2;
  const [large, small] = ['--n 101 --f 20', '--n 6 --f 1'].map((size) => `check ${model} ${size} --d ${d}`);
  expectVerdict(large, 'proved', 10);
  compare(`${model.split(' ')[0]}: n=101, f=20 against n=6, f=1`, bestSeconds(large), bestSeconds(small), 3);
}

for (const sizes of ['', ' --all-sizes']) {
  for (const model of Object.keys(MODELS)) {
    const [name, command] = [`${model.split(' ')[0]}${sizes}`, `check ${model}${sizes} --save-proof`];
    const { proof } = (JSON.parse(helly(command).stdout) as CheckResult).results[0];
    const checking = bestSeconds(command);
    compare(`${name}: replay against check`, bestSeconds(`replay ${proof}`), checking, 1);
    // The checker alone, with no start-up: what it adds to a check that would otherwise report at once.
    const start = performance.now();
    const { verdict } = await replay(join(scratch, proof!));
    const checker = verdict === 'confirmed' ? (performance.now() - start) / 1000 : Infinity;
    compare(`${name}: the checker against the rest of the check`, checker, Math.max(0, checking - checker), 0.5);
  }
}
