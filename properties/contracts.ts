// What each communication primitive promises. The primitives are checked against these, and the protocols rest on them.
import { hasFreeSizes } from '../src/guard/free-sizes.js';
import type { Params } from '../src/kernel/params.js';
import type { Assumption } from '../src/kernel/verdict.js';
import { fromFormulas, implementedFor, type Contract } from '../src/protocol/contract.js';

/** The command that checks a primitive at the same sizes or, if those are free, at its smallest. */
const command = (model: string, params: Params): string =>
  hasFreeSizes(params) ? `helly check ${model}` : `helly check ${model} --n ${params.n} --f ${params.f}`;

const hybridCommand = (model: string, params: Params): string =>
  hasFreeSizes(params)
    ? `helly check ${model}`
    : `helly check ${model} --n ${params.n} --ts ${params.ts} --ta ${params.ta}`;

const bracha = (params: Params): Assumption => ({
  name: 'reliable broadcast',
  statement: 'no sender has two values accepted, and what one honest process accepts, all do',
  checkedBy: hasFreeSizes(params) ? 'helly check bracha --all-sizes --network async' : command('bracha', params),
});

/** Everyone sends to everyone in lock step. A missing message counts as some default value, so each view is full. */
export const synchronousRound: Contract = {
  name: 'a synchronous round',
  guarantees: fromFormulas(() => ({ size: 'n', allHonest: true })),
  assumes: () => [],
};

/** Everyone sends to everyone, and takes its own value and the first n-f-1 others. */
export const asynchronousRound: Contract = {
  name: 'an asynchronous round',
  guarantees: fromFormulas(() => ({ size: 'n - f', maxSize: 'n - f', own: true })),
  assumes: () => [],
};

/** Everyone reliably broadcasts, and waits for n-f values. */
export const reliableBroadcast: Contract = {
  name: 'reliable broadcast',
  guarantees: fromFormulas(() => ({ size: 'n - f', consistent: true })),
  assumes: (params) => [bracha(params)],
  unmet: implementedFor('n > 3f'),
};

export const witnessOverlap: Contract = {
  name: 'the witness technique',
  guarantees: fromFormulas(() => ({ size: 'n - f', consistent: true, overlap: 'n - f' })),
  assumes: (params) => [
    bracha(params),
    {
      name: 'witness overlap',
      statement: 'every honest process gets a view, and any two views share n-f values',
      checkedBy: command('witness', params),
    },
  ],
  unmet: reliableBroadcast.unmet,
};

export const byzantineBroadcast: Contract = {
  name: 'Byzantine broadcast',
  guarantees: fromFormulas(() => ({ size: 'n', allHonest: true, consistent: true, identical: true })),
  assumes: (params) => [
    {
      name: 'Byzantine broadcast',
      statement: "all honest processes get the same n values, with each honest process's own among them",
      checkedBy: command('byzantine-broadcast', params),
    },
  ],
  unmet: reliableBroadcast.unmet,
};

export const overlapBroadcast: Contract = {
  name: 'overlap all-to-all broadcast',
  guarantees: fromFormulas(({ network }) => ({
    size: 'n - ts',
    consistent: true,
    overlap: 'n - ts',
    allHonest: network === 'sync',
  })),
  assumes: (params) => [
    bracha(params),
    {
      name: 'overlap all-to-all broadcast',
      statement: 'any two views share n-ts values, and under synchrony each has every honest value',
      checkedBy: hybridCommand('overlap-broadcast', params),
    },
  ],
  unmet: implementedFor('n > 3ts'),
};

export const commonCore: Contract = {
  name: 'gather',
  guarantees: fromFormulas(({ network }) => ({
    size: 'n - ts',
    consistent: true,
    core: 'n - ts',
    allHonest: network === 'sync',
  })),
  assumes: (params) => [
    {
      name: 'gather',
      statement: 'all views share a core of n-ts values, and under synchrony each has every honest value',
      checkedBy: hybridCommand('gather', params),
    },
  ],
  unmet: implementedFor('n > 2ts + ta'),
};

export const coreSet: Contract = {
  name: 'core-set agreement',
  guarantees: fromFormulas(({ network }) => ({
    size: 'n - ts',
    consistent: true,
    identical: true,
    allHonest: network === 'sync',
  })),
  assumes: (params) => [
    {
      name: 'core-set agreement',
      statement: 'all honest processes get the same n-ts or more values, and under synchrony every honest value',
      checkedBy: hybridCommand('core-set', params),
    },
  ],
  unmet: commonCore.unmet,
};

export const stableVector: Contract = {
  name: 'stable vector',
  guarantees: fromFormulas(() => ({ size: 'n - f', consistent: true, nested: true })),
  assumes: (params) => [
    {
      name: 'stable vector',
      statement: 'every process that does not crash gets n-f or more values, and the views are nested',
      checkedBy: command('stable-vector', params),
    },
  ],
  unmet: implementedFor('n > 2f'),
  crashOnly: true,
};

/** The first n-f values that a process accepts, which it reports in the witness technique. */
export const witnessReport: Contract = {
  ...reliableBroadcast,
  name: "a witness's report",
  guarantees: fromFormulas(() => ({ size: 'n - f', maxSize: 'n - f', consistent: true })),
};

/** The reports of a process's n-f or more witnesses. Reports are reliably broadcast, as in Mendes and Herlihy's Algorithm 4. */
export const witnessReports: Contract = { ...reliableBroadcast, name: "the witnesses' reports" };

/** The witness technique, where a value counts only with the reports behind it. So a faulty process's view overlaps the others too. */
export const verifiedOverlap: Contract = {
  ...witnessOverlap,
  assumes: (params) => [
    ...witnessOverlap.assumes(params),
    {
      name: 'verified votes',
      statement: 'a vote is accepted only if it follows from a view that shares n-f values with every other such view',
      source: 'Dotan, Stern and Zohar 2022, Algorithm 5 and Lemma 3.8',
    },
  ],
};

/** Everyone reliably broadcasts, and waits for n-ts values and for as long as a broadcast takes under synchrony. */
export const timedBroadcast: Contract = {
  name: 'timed reliable broadcast',
  guarantees: fromFormulas(({ network }) => ({ size: 'n - ts', consistent: true, allHonest: network === 'sync' })),
  assumes: (params) => [bracha(params)],
  unmet: overlapBroadcast.unmet,
};

export const doubleWitness: Contract = {
  ...overlapBroadcast,
  name: 'double witnesses',
  assumes: (params) => [
    bracha(params),
    {
      name: 'double witnesses',
      statement: 'any two parties share n-ts witnesses, and under synchrony every honest party is a witness',
      source: 'Ghinea, Liu-Zhang and Wattenhofer 2023, Lemmas 6.13, 6.14 and 6.17',
    },
  ],
};

/** Everyone gets a Byzantine stable vector, broadcasts it, and keeps the inputs that f+1 of the vectors hold. */
export const votedInputs: Contract = {
  name: 'the Byzantine stable vector',
  guarantees: fromFormulas(() => ({ size: 'n - f', consistent: true, core: 'n - f' })),
  assumes: (params) => [
    bracha(params),
    {
      name: 'Byzantine stable vector',
      statement: 'every honest process gets n-f or more values, and the honest views are nested',
      source: 'Tseng and Vaidya 2013, §2',
    },
    {
      name: 'common core',
      statement: 'every process keeps the n-f or more inputs that all honest stable vectors hold',
      checkedBy: `${command('verified-averaging', params)} --property common-core`,
    },
  ],
  unmet: reliableBroadcast.unmet,
};

/** Everyone reliably broadcasts its value with the set that it came from, and waits for n-f that follow from theirs. */
export const verifiedRound: Contract = {
  ...reliableBroadcast,
  guarantees: fromFormulas(() => ({ size: 'n - f', consistent: true, own: true })),
};
