// Helly beside SPIN on Bracha's broadcast with a Byzantine sender. bench/bracha.pml has the same states as the model.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectVerdict, helly, measure, onOneCore, report, scratch, type Measurement } from '../harness.js';

const STATES = 4_383_801;
const CHECK = 'check bracha --n 4 --f 1 --faulty 0 --property agreement';

function spin(): Measurement {
  copyFileSync(new URL('../../../bench/bracha.pml', import.meta.url), join(scratch, 'bracha.pml'));
  const built =
    measure('spin', ['-a', 'bracha.pml']).status === 0 &&
    measure('gcc', ['-O2', '-DSAFETY', '-DNOREDUCE', '-o', 'pan', 'pan.c']).status === 0;
  if (!built) throw new Error('This suite needs the Debian packages `spin` and `gcc`.');
  return measure('./pan', ['-w24']);
}

const resultOf = ({ stdout }: Measurement): { verdict: string; stats: { states: number; seconds: number } } =>
  JSON.parse(stdout);

function compare(what: string, ours: number, theirs: number, unit: string, most: number, right: boolean): void {
  const figures = `${ours.toFixed(2)} / ${theirs.toFixed(2)} ${unit} = ${(ours / theirs).toFixed(3)}`;
  report(what, figures, `at most ${most}`, right && ours <= most * theirs);
}

function besideSpin(): void {
  const pan = spin();
  const spinStates = Number(/(\d+) states, stored/.exec(pan.stdout)?.[1]);
  const spinSeconds = Number(/elapsed time ([\d.]+) seconds/.exec(pan.stdout)?.[1]);
  const unreduced = helly(`${CHECK} --engine explore --reduction none`);
  const { verdict, stats } = resultOf(unreduced);
  const agree =
    verdict === 'proved' && pan.stdout.includes('errors: 0') && stats.states === STATES && spinStates === STATES;
  report('unreduced states, Helly and SPIN', `${stats.states} and ${spinStates}`, `${STATES}`, agree);
  compare("unreduced time with start-up, against SPIN's search", unreduced.seconds, spinSeconds, 's', 0.7, agree);
  compare("unreduced memory, against SPIN's", unreduced.megabytes, pan.megabytes, 'MB', 1, agree);

  const reduced = helly(CHECK);
  compare(
    "reduced time with start-up, against SPIN's search",
    reduced.seconds,
    spinSeconds,
    's',
    0.05,
    resultOf(reduced).verdict === 'proved',
  );
}

/** One large search, cut off at two sizes. What a trivial search costs is taken off both. */
function scaling(): void {
  const [idle, small, large] = [1, 3_000_000, 30_000_000].map((states) => ({
    states,
    ...helly(`${CHECK} --variant slow-loopback --reduction none --max-states ${states}`),
  }));
  for (const [what, unit, scale] of [
    ['seconds', 'µs', 1e6],
    ['megabytes', 'B', 2 ** 20],
  ] as const) {
    const [few, many] = [small, large].map((run) => ((run[what] - idle[what]) * scale) / resultOf(run).stats.states);
    const reached = resultOf(large).stats.states >= large.states;
    const name = `${what === 'seconds' ? 'time' : 'memory'} per state, at 30 million states against 3 million`;
    compare(name, many, few, unit, 2, reached);
  }
}

onOneCore(() => {
  besideSpin();
  expectVerdict('check bracha --n 7 --f 2', 'proved', 10);
  expectVerdict('check bracha --n 10 --f 3', 'proved', 60);
  scaling();
});
