// Which problem a setting rules out, in plain words, and what that rests on.
import type { Assumption } from '../../kernel/verdict.js';
import { counted, listed } from '../../kernel/words.js';
import { convexitySpace } from '../../spaces/convexity/build.js';
import { FEWEST, freeIn, type Problem } from '../scope.js';
import { isReal, rulesOf, specOf, type AskedParams, type Setting } from '../settings.js';

function agreement(params: AskedParams): string {
  if (params.epsilon !== undefined) return `agreement within distance ${params.epsilon}`;
  return isReal(specOf(params)) ? 'ε-agreement (for any ε, so exact agreement too)' : 'exact agreement';
}

/** `4 processes`, or `n processes` if that size is free. */
const sized = (size: number | string, noun: string, plural = `${noun}s`): string =>
  typeof size === 'number' ? counted(size, noun, plural) : `${size} ${plural}`;

function adversary(setting: Setting, params: AskedParams): string {
  const named: AskedParams<number | string> = { f: 'f', ts: 'ts', ta: 'ta', ...params };
  if (setting === 'cycle') return `up to ${sized(named.f!, 'crash', 'crashes')} in an asynchronous network`;
  return Object.entries(rulesOf(setting, named).faults)
    .map(([network, most]) => {
      const kind = network === 'sync' ? 'a synchronous' : 'an asynchronous';
      return `up to ${sized(most, 'Byzantine fault')} in ${kind} network`;
    })
    .join(' and ');
}

/** Such as `, for any n >= 2 and f such that n <= 4f`. */
function quantifier(problem: Problem, when: string): string {
  const { ts = 'ts', ta } = problem.params;
  const ranges = { n: `n >= ${FEWEST}`, f: 'f', ts: ta ? `ts >= ${ta}` : 'ts', ta: `ta <= ${ts}` };
  const free = freeIn(problem).map((name) => ranges[name]);
  return free.length > 0 ? `, for any ${listed(free)} such that ${when}` : `, given that ${when}`;
}

/** Such as `deterministic protocol for 4 processes that ...`, to follow `There is no`. */
export function problemOf(setting: Setting, params: AskedParams, when?: string): string {
  const { iterative, validated } = rulesOf(setting, params);
  const validity = validated ? 'the hull of the valid values' : 'the hull of the honest inputs';
  const signaturesMatter = !iterative && setting !== 'cycle';
  const signatures = params.signatures ? ', even with signatures' : ', without signatures';
  return (
    `deterministic ${iterative ? 'iterative ' : ''}protocol for ${sized(params.n ?? 'n', 'process', 'processes')} ` +
    `that reaches ${agreement(params)} inside ${validity}, in ${convexitySpace(specOf(params)).name}, ` +
    `with ${adversary(setting, params)}${signaturesMatter ? signatures : ''}` +
    (when === undefined ? '' : quantifier({ setting, params }, when))
  );
}

const ITERATIVE: Assumption = {
  name: 'iterative protocol',
  statement:
    'a process keeps only a value, sends it each round, and replaces it by a fixed function of what it hears; validity holds after every round',
  source: 'Vaidya and Garg, §4; Vaidya, §3',
};

const BLACK_BOX: Assumption = {
  name: 'black-box validity',
  statement: 'a process can test whether a value is valid, but cannot find a valid value that it has not been told',
  source: 'Dotan, Stern and Zohar, Appendix A',
};

const SET_AGREEMENT: Assumption = {
  name: '2-set agreement',
  statement: 'no deterministic asynchronous protocol for three or more processes solves it with two crashes',
  source: 'Constantinescu et al., Appendix E, after Herlihy, Kozlov and Rajsbaum',
};

export function assumptionsOf(setting: Setting, params: AskedParams): Assumption[] {
  const { iterative, validated } = rulesOf(setting, params);
  if (setting === 'cycle') return [SET_AGREEMENT];
  if (iterative) return [ITERATIVE];
  return validated ? [BLACK_BOX] : [];
}

/** The built-in model whose proof would show that a protocol exists. */
export function protocolFor(setting: Setting, { space, signatures }: AskedParams): string | undefined {
  const euclidean = space === undefined;
  const models: Record<Setting, string | undefined> = {
    sync: euclidean && !signatures ? 'vaidya-garg-exact' : 'convex-consensus',
    async: euclidean ? 'vaidya-garg-async' : 'convex-consensus',
    hybrid: 'convex-consensus',
    validated: euclidean ? 'validated' : undefined,
    'simple-sync': euclidean ? 'vaidya-garg-simple-sync' : undefined,
    'simple-async': euclidean ? 'vaidya-garg-simple-async' : undefined,
    cycle: undefined,
  };
  return models[setting];
}

/** Where what can be derived is not what a paper states, or a model needs more than the setting gives. */
export function caveatsOf(setting: Setting, params: AskedParams, impossible: boolean): string[] {
  if (setting === 'cycle') {
    return [
      'Constantinescu et al. (Theorem 23) give this reduction for distance 2k+1 on a cycle of 6k+3 vertices. It holds up to 2k: their three anchors are themselves 2k+1 apart, so outputs on all three would agree. The theorem follows all the same, from the next larger cycle.',
    ];
  }
  if (setting === 'simple-async' && params.space === undefined) {
    return [
      'Vaidya and Garg (Theorem 6) state without proof that R^d needs n > (d+4)f. A round can be stalled on an adversarial family up to n = (d+3)f + ⌊f/d⌋, which is their bound only for d = 1. The sizes in between are not settled here.',
    ];
  }
  if (impossible || protocolFor(setting, params) !== 'convex-consensus') return [];
  const coins =
    'Without coins, exact agreement despite a fault in an asynchronous network is impossible for another reason (Fischer, Lynch and Paterson), which this search does not cover.';
  return [
    `The model convex-consensus uses signatures and randomised binary agreement.${setting === 'sync' ? '' : ` ${coins}`}`,
  ];
}
