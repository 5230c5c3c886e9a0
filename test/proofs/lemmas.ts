// Holds the rules about one round against exact geometry: whatever a rule gives of a drawn round must be true of its runs.
import { locally, round, validity } from 'helly-check';
import { expect } from 'vitest';
import { tacticWith } from '../../src/engines/rounds/prove/complete/tactics.js';
import { Deriver, isProved } from '../../src/engines/shared/deriver.js';
import { range } from '../../src/exact/combinatorics.js';
import { Factor } from '../../src/exact/factor.js';
import { Polytope } from '../../src/exact/polytope.js';
import { Rational } from '../../src/exact/rational.js';
import { dot } from '../../src/exact/vector.js';
import { Budget } from '../../src/kernel/budget.js';
import { sameData } from '../../src/kernel/data.js';
import { Random } from '../../src/kernel/random.js';
import { euclideanDomain } from '../../src/protocol/rounds/euclidean/domain.js';
import { honestOnly, present } from '../../src/protocol/rounds/state.js';
import { afterEnd, initialState } from '../../src/protocol/rounds/system.js';
import { cachedSafeArea } from '../../src/spaces/euclidean/safe-areas.js';
import { diameter, rangeAlong, readVector, verticesOf } from '../../src/spaces/euclidean/values.js';
import { compiled, CONTRACTS, drawLie, drawPoint, ofPolytopes, oneOf, playRound, shown, UPDATES } from './draw.js';
import { contractOf, modelOf, subjectAt } from './support.js';

/** What the tests must each have seen given, and then held against a run with results. */
export const EXERCISED = [
  ...['helly', 'view alone', 'strays in', 'strays near', 'strays between', 'strays in ofView', 'strays near ofView'],
  ...['depth own view', 'depth honest view', 'depth shared input'],
  ...['equal views', 'midpoints', 'diameters', 'means', 'subsets', 'zero-one', 'no wider', 'in turn'],
];

const FAMILIES = [...Object.keys(UPDATES), 'ordered', 'polytope', 'of polytopes', 'two rounds'];

export function drawRound(random, family) {
  const d = family === 'ordered' ? 1 : oneOf(random, 1, 2);
  const f = d === 1 && family !== 'subsets' && random.oneIn(3) ? 2 : 1;
  const n = (d + 2) * f + oneOf(random, 0, 1, 1, 1, 2);
  const contract = oneOf(random, 'overlap', 'overlap', 'nested', ...Object.keys(CONTRACTS));
  const obeying =
    contract === 'full' ? [] : ['crash', 'wrong-input', ...(CONTRACTS[contract].consistent ? ['verified'] : [])];
  // Nothing is true of a plain average of lies.
  const isAverage = ['mean', 'of polytopes'].includes(family);
  const faults = isAverage || random.oneIn(2) ? oneOf(random, 'byzantine', ...obeying, ...obeying) : 'byzantine';
  const drawUpdate = family === 'of polytopes' ? ofPolytopes : (UPDATES[family] ?? UPDATES.midpoint);
  const faultyCompute = family === 'polytope' || random.oneIn(3);
  const tolerated = faultyCompute && random.oneIn(3) ? drawUpdate(random) : undefined;
  return { family, n, f, d, contract, faults, faultyCompute, update: drawUpdate(random), tolerated };
}

/** The round under test comes after one that sets the sort of its values, and before one that may use faulty results. */
export function subjectOf({ family, n, f, d, contract, faults, faultyCompute, update, tolerated }) {
  const protocol = (s) => {
    const tested = round({
      contract: contractOf(CONTRACTS[contract]),
      verified: faults === 'verified',
      update: compiled(update, s),
      tolerated: tolerated && compiled(tolerated, s),
    });
    const first = locally((own) => (family === 'of polytopes' ? s.hull([own]) : own));
    const last = round({ contract: contractOf(CONTRACTS.broadcast), verified: faultyCompute, update: (_, t) => t.own });
    const phases = [first, tested, ...(family === 'two rounds' ? [tested] : []), last];
    return { faults: faults === 'verified' ? 'byzantine' : faults, phases, properties: [validity] };
  };
  return subjectAt(modelOf(protocol), { n, f, d });
}

/** The lemmas that the rules give, each with its rule. A gap has the least factor that its rule gives. */
export async function lemmasOf(subject, { family, d, f, faults }) {
  const span = { first: 1, last: family === 'two rounds' ? 2 : 1, distrusts: faults === 'wrong-input' };
  const base = new Deriver(subject, new Budget(), tacticWith());
  const given = [];
  async function attempt(rule, fields, choices = {}) {
    const lemma = { ...span, ...fields };
    const outcome = await base.using(tacticWith()).by(lemma, rule, choices);
    if (isProved(outcome)) given.push({ rule, lemma });
    return outcome;
  }
  const axes = d === 1 ? ['all'] : ['all', 0];
  if (family === 'two rounds') {
    for (const axis of axes)
      await attempt('in turn', { kind: 'gap', axis, factor: '1/4' }, { at: 2, factors: ['1/2', '1/2'] });
    return given;
  }
  await attempt('helly', { kind: 'defined' });
  await attempt('view alone', { kind: 'deterministic' });
  const hows = family === 'of polytopes' ? ['in', 'between'] : ['in', ...(family === 'survivors' ? ['near'] : [])];
  for (const axis of axes) {
    for (const how of hows) {
      await attempt('strays', { kind: 'confined', axis, how });
      if (axis === 'all' && family !== 'of polytopes')
        await attempt('strays', { kind: 'confined', axis, how, ofView: true });
    }
    await attempt('no wider', { kind: 'gap', axis, factor: '1' });
    await attempt('diameters', { kind: 'gap', axis, factor: 'sqrt(7/8)' });
    for (const rule of ['equal views', 'midpoints', 'means', 'subsets', 'zero-one']) {
      for (let factor = Factor.ZERO; factor?.lt(Factor.ONE);) {
        const { gap } = await attempt(rule, { kind: 'gap', axis, factor: `${factor}` });
        factor = gap && factor.lt(gap) ? gap : undefined;
      }
    }
  }
  for (const what of family === 'polytope' ? ['own view', 'honest view', 'shared input'] : []) {
    for (const count of range(3 * f + 2))
      if (isProved(await attempt('depth', { kind: 'contains', what, count: `${count}` }))) break;
  }
  return given;
}

export function drawRun(random, { params, protocol }, { family, n, f, d }) {
  const valueOf = (draw) => {
    const point = () => readVector(draw(random, d), d);
    return family === 'of polytopes' ? Polytope.hull([point(), point()]) : point();
  };
  const faulty = range(random.oneIn(5) ? random.below(f + 1) : f).map((k) => n - 1 - k);
  const inputs = range(n).map((p) => valueOf(faulty.includes(p) && random.oneIn(2) ? drawLie : drawPoint));
  const world = { params, protocol, domain: euclideanDomain(d), faulty, inputs, validInputs: [] };
  const play = (state) => playRound(random, world, state, () => valueOf(drawLie));
  const start = initialState(world, 1, inputs);
  const first = play(start);
  const goesOn = present(honestOnly(world, first.next)).length === n - faulty.length;
  if (family !== 'two rounds') return { world, start, end: first };
  return { world, start, end: goesOn ? play(afterEnd(world, first, { then: 'proceed' })) : start };
}

const support = (value, u) => Rational.max(verticesOf(value).map((vertex) => dot(vertex, u)));

function liesAmong(result, values, { axis, how }, d) {
  const corners = values.flatMap(verticesOf);
  if (how === 'between') {
    const directions = axis === 'all' ? [[1, 0], [0, 1], [1, 1], [1, -2]] : [[1, 0]]; // prettier-ignore
    const signed = directions.flatMap((u) =>
      [1, -1].map((sign) =>
        readVector(
          u.slice(0, d).map((x) => sign * x + 0),
          d,
        ),
      ),
    );
    return signed.every((u) => {
      const signs = values.map((value) => support(value, u).compare(support(result, u)));
      return signs.some((sign) => sign <= 0) && signs.some((sign) => sign >= 0);
    });
  }
  if (axis !== 'all') return rangeAlong([...corners, ...verticesOf(result)], axis).le(rangeAlong(corners, axis));
  const hull = Polytope.hull(corners);
  const isNear = (x) => how === 'near' && Factor.sqrt(hull.squaredDistanceTo(x)).le(diameter(corners));
  return verticesOf(result).every((x) => hull.contains(x) || isNear(x));
}

/** What a lemma means. */
function isTrueOf(lemma, { world, start, end }) {
  const trusted = present(lemma.distrusts ? honestOnly(world, start.values) : start.values);
  const turns = range(world.params.n).flatMap((p) =>
    end.next[p] ? { p, result: end.next[p], view: present(end.views[p]) } : [],
  );
  const honestViews = present(honestOnly(world, end.views)).map(present);
  const results = turns.map(({ result }) => result);
  const count = Number(lemma.count);
  const holdsAreaOf = (result, view) => view.length <= count || result.includes(cachedSafeArea(view, count));
  switch (lemma.kind) {
    case 'defined':
      return present(honestOnly(world, end.stuck)).length === 0;
    case 'deterministic':
      return turns.every((a) => turns.every((b) => !sameData(a.view, b.view) || sameData(a.result, b.result)));
    case 'confined':
      return (lemma.ofView ? honestViews : [trusted]).every((values) =>
        results.every((result) => liesAmong(result, values, lemma, world.params.d)),
      );
    case 'gap': {
      const spread = (values) => (lemma.axis === 'all' ? diameter(values) : rangeAlong(values, lemma.axis));
      const factor = lemma.factor === 'sqrt(7/8)' ? Factor.sqrt(Rational.parse('7/8')) : Factor.of(lemma.factor);
      return results.length < 2 || spread(results).le(factor.mul(spread(trusted)));
    }
    case 'contains': {
      if (lemma.what === 'own view') return turns.every(({ result, view }) => holdsAreaOf(result, view));
      const ofFaulty = turns.filter(({ p }) => world.faulty.includes(p));
      if (lemma.what === 'honest view')
        return ofFaulty.every(({ result }) => honestViews.every((view) => holdsAreaOf(result, view)));
      // The rule that uses this demands that faulty processes obey, so that none hides its input.
      const sent = present(start.values);
      const shared = sent.filter((x) => sent.filter((y) => sameData(x, y)).length >= count);
      return sent.length < world.params.n || results.every((result) => shared.every((x) => result.contains(x)));
    }
  }
}

/** Draws rounds and runs of each, fails on a lemma that is false, and gives the names of the rules that were exercised. */
export async function attackLemmas(seed, { rounds, runs }) {
  const random = new Random(seed);
  const exercised = new Set();
  for (const at of range(rounds)) {
    const drawn = drawRound(random, FAMILIES[at % FAMILIES.length]);
    const subject = subjectOf(drawn);
    const lemmas = await lemmasOf(subject, drawn);
    for (let played = 0; played < runs && lemmas.length > 0; played++) {
      const run = drawRun(random, subject, drawn);
      for (const { rule, lemma } of lemmas) {
        if (!isTrueOf(lemma, run))
          expect.fail(`${rule} gives ${shown(lemma)} of ${shown(drawn)}, against ${shown(run.end)}`);
        const hasResults = present(
          lemma.what === 'honest view' ? run.world.faulty.map((p) => run.end.next[p]) : run.end.next,
        );
        if (hasResults.length > 0)
          exercised.add([rule, lemma.how, lemma.what, lemma.ofView && 'ofView'].filter(Boolean).join(' '));
      }
    }
  }
  return exercised;
}
