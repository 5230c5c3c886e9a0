// Whatever is proved of a drawn protocol for all sizes is never violated at a small one. The attackers use no rule:
// they are random runs of the plain interpreter, the explorer, and the simulator of the whole stack.
import * as helly from 'helly-check';
import { expect, test } from 'vitest';
import { Prover } from '../../src/engines/rounds/prove/complete/prove.js';
import { isProved } from '../../src/engines/shared/deriver.js';
import { range } from '../../src/exact/combinatorics.js';
import { holdsAt } from '../../src/exact/formula.js';
import { parseCondition } from '../../src/exact/parse-formula.js';
import { Budget } from '../../src/kernel/budget.js';
import { Random } from '../../src/kernel/random.js';
import { RULES, SOLVER } from '../../src/proof/check.js';
import { afterEnd, endings } from '../../src/protocol/rounds/system.js';
import { asPolytope, readVector } from '../../src/spaces/euclidean/values.js';
import { scratch } from '../support/helly.js';
import { isFixedSeed, SCALE, SEED } from '../support/seed.js';
import { compiled, CONTRACTS, drawLie, drawPoint, oneOf, playRound, shown, UPDATES } from './draw.js';
import { contractOf, forAllSizes, modelOf, subjectAt } from './support.js';

const PROTOCOLS = 36 * SCALE;
const RUNS = 8;
const MOST_ROUNDS = 5;

const exchange = (random, contract, update, more = {}) => ({
  contract: random.oneIn(6) ? oneOf(random, 'broadcast', 'overlap', 'nested', 'identical', 'core') : contract,
  update,
  ...more,
});

const once = (round) => ({ rounds: [round], times: 1 });

const SAFE = "s.barycenter(s.safeArea(V, 'f'))";

/** Mostly the right choice, so that much is proved. */
const usually = (random, right, doubtful) => (random.oneIn(5) ? doubtful : right);

/** Each gives protocols that are right, or nearly. */
const SHAPES = [
  function byAxes(random) {
    const estimate = {
      spread: 'coordinates',
      rate: usually(random, '1/2', '1/3'),
      times: usually(random, 'sqrt(d)', 1),
      atLeast: 1,
    };
    const halving = usually(random, "s.midpointAlong(s.safeArea(V, 'f'), 'axis')", UPDATES.midpoint(random, "'axis'"));
    const loop = { rounds: [exchange(random, 'overlap', halving)], along: 'each' };
    const rule = {
      quorum: 'n - f',
      announces: 'after round R',
      accepts: usually(random, "r' < r", "r' <= r"),
      needs: usually(random, 'f + 1', 'max(1, f)'),
    };
    return { phases: [once(exchange(random, 'broadcast', SAFE, { estimate })), loop], factor: '1/2', rule };
  },
  function onALine(random) {
    const rounds = [exchange(random, oneOf(random, 'full', 'first', 'overlap'), UPDATES.ordered(random))];
    return { d: 1, phases: [{ rounds }], factor: oneOf(random, '1/2', '2/3', 'f / (n - 2f)') };
  },
  function verified(random) {
    const tolerated = oneOf(random, undefined, "s.anyPointOf(s.safeArea(V, 'f'))", 's.mean(V)');
    const first = exchange(random, 'overlap', oneOf(random, SAFE, UPDATES.survivors(random)), { tolerated });
    const averaging = exchange(random, 'overlap', usually(random, 's.mean(V)', UPDATES.mean(random)), {
      verified: true,
    });
    const loop = {
      rounds: [averaging, ...(random.oneIn(2) ? [averaging] : [])],
      ...oneOf(random, {}, {}, { times: 1, along: 'each' }),
    };
    return { phases: [once(first), loop], factor: loop.times ? undefined : oneOf(random, '1/2', 'f / n', '1/4') };
  },
  function flooding(random) {
    const rounds = [
      exchange(random, 'timed', oneOf(random, 's.mean(V)', 's.somePointOf(s.hull(V))', UPDATES.mean(random))),
    ];
    return {
      faults: oneOf(random, 'crash', 'wrong-input'),
      phases: [{ rounds, times: usually(random, 'f + 1', 'max(1, f)') }],
    };
  },
  function polytopes(random) {
    const first = once(exchange(random, 'nested', usually(random, "s.safeArea(V, 'f')", UPDATES.polytope(random))));
    const loop = { rounds: [exchange(random, 'first', 's.minkowskiAverage(V)')] };
    const minimising = once({ update: 's.minimiser(t.own, (x) => x[0], 1)' });
    const isMinimising = random.oneIn(2);
    const goal = isMinimising
      ? helly.weakOptimality(usually(random, '2f + 1', 'f + 1'))
      : helly.optimality('f', oneOf(random, 'all', 'honest'));
    return {
      faults: oneOf(random, 'wrong-input', 'crash'),
      phases: [first, loop, ...(isMinimising ? [minimising] : [])],
      goal,
    };
  },
  function anything(random) {
    const update = () => UPDATES[oneOf(random, 'pick', 'diameter', 'subsets', 'halfway')](random);
    const phase = () => ({
      rounds: [exchange(random, oneOf(random, 'overlap', 'identical', 'full'), update())],
      times: oneOf(random, 1, undefined),
    });
    return { phases: range(1 + random.below(2)).map(phase) };
  },
];

function modelFrom({ phases, faults, factor, rule, goal }) {
  const hasEstimate = phases[0].rounds[0].estimate !== undefined;
  const roundOf = (s, { contract, update, tolerated, ...more }) =>
    helly.round({
      contract: contractOf(contract ? CONTRACTS[contract] : { size: 0, maxSize: 0 }),
      ...{ update: compiled(update, s), tolerated: tolerated && compiled(tolerated, s), ...more },
    });
  const protocol = (s) => ({
    faults,
    phases: phases.map(({ rounds, ...how }) =>
      helly.repeat(
        rounds.map((each) => roundOf(s, each)),
        how,
      ),
    ),
    properties: [
      ...[helly.validity, helly.nearValidity, helly.agreement, helly.termination],
      ...[factor && helly.contraction(factor), hasEstimate && helly.estimate, goal].filter(Boolean),
    ],
  });
  return modelOf(protocol, { also: rule && ((params) => [helly.haltingRule(params, rule)]) });
}

/** What a random run breaks, among the properties that one state can. */
function brokenInRun(random, part, { n, f, d }) {
  const faulty = range(f).map((k) => n - 1 - k);
  const system = part.system({ faulty, inputs: range(n).map((p) => (p < n - f ? drawPoint : drawLie)(random, d)) });
  const { world } = system;
  const invariants = system.properties.filter(({ kind }) => kind === 'always');
  const broken = [];
  let [state] = system.initial();
  for (let rounds = 0; state.phase < world.protocol.phases.length && rounds < MOST_ROUNDS; rounds++) {
    const lie = () => readVector(drawLie(random, d), d);
    const played = playRound(random, world, state, Array.isArray(state.values[0]) ? lie : () => asPolytope(lie()));
    const ways = endings(world, played);
    state = ways.length > 0 ? afterEnd(world, played, oneOf(random, ...ways)) : played;
    broken.push(...invariants.filter(({ holds }) => !holds(played) || !holds(state)).map(({ name }) => name));
    if (ways.length === 0) break;
  }
  return broken;
}

async function brokenByEngines(model, sizes, proved, drawn) {
  const { n, d } = sizes;
  const setup = { faulty: [n - 1], inputs: range(n).map((p) => range(d).map((axis) => `${(p >> axis) % 2}`)) };
  const ofRounds = proved.filter((name) => !['no-early-stop', 'halting'].includes(name));
  // With no halting rule, the simulator stops a loop by the claimed contraction, which must then be true.
  const stopsRightly = drawn.rule || !drawn.factor || proved.includes('contraction');
  const searches = [
    { engine: 'explore', property: ofRounds, maxStates: 150, ...setup },
    { engine: 'simulate', property: stopsRightly ? proved : [], runs: 3, epsilon: '1/4' },
  ];
  const broken = [];
  for (const search of searches.filter(({ property }) => property.length > 0)) {
    const { results } = await helly.check(model, { ...sizes, ...search, seed: SEED, out: scratch });
    broken.push(...results.filter(({ verdict }) => verdict === 'violated').map(({ property }) => property));
  }
  return broken;
}

test('whatever is proved for all sizes is not violated at a small one', async () => {
  const random = new Random(SEED);
  const used = new Set();
  let unproved = 0;
  for (const at of range(PROTOCOLS)) {
    const drawn = SHAPES[at % SHAPES.length](random);
    const when = usually(random, oneOf(random, 'n > (d+2) f', 'n > (d+4) f'), 'n > (d+1) f and n > 3f');
    const model = modelFrom(drawn);
    const subject = forAllSizes(model, when, drawn.d && { d: 1 });
    const { counting } = new Prover(subject, new Budget());
    const proved = [];
    for (const property of model.parts(subject.params)[0].properties) {
      const step = await counting.prove({ kind: 'theorem', property });
      if (isProved(step)) proved.push(property);
      else unproved++;
      for (const { rule } of isProved(step) ? counting.stepsBehind(step) : []) used.add(rule);
    }
    const condition = parseCondition(when, ['n', 'f', 'd']);
    const least = (f, d) => ({ n: range(20).find((n) => holdsAt(condition, { n, f, d })), f, d });
    for (const sizes of proved.length === 0 ? [] : [least(1, 1), drawn.d ? least(2, 1) : least(1, 2)]) {
      const [part] = model.parts(subjectAt(model, sizes).params);
      const inRuns = range(sizes.d === 1 ? RUNS : RUNS / 4).flatMap(() => brokenInRun(random, part, sizes));
      const byEngines = sizes.f === 1 && sizes.d === 1 ? await brokenByEngines(model, sizes, proved, drawn) : [];
      const wrong = proved.filter((property) => [...inRuns, ...byEngines].includes(property));
      expect(wrong, `${shown(drawn)} for ${when}, at ${shown(sizes)}`).toEqual([]);
    }
  }
  const ofProtocols = ['enough', 'converges', 'halting rule', 'in step', 'theorem'].flatMap((kind) =>
    Object.keys(RULES[kind]),
  );
  // A run of fixed length is about one instance.
  if (isFixedSeed) expect(ofProtocols.filter((rule) => !used.has(rule))).toEqual(['fixed length']);
  expect(used.has(SOLVER)).toBe(false);
  expect(unproved).toBeGreaterThan(0);
});
