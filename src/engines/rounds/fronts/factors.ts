// The check of a protocol in a product of spaces, or in a box, which is a product of lines.
//
// A protocol that uses only safe areas and their points acts on each factor separately. So a run of
// the product is a run of each factor with the same views, and it breaks validity, agreement or
// termination exactly when one of those does. Each factor is checked alone. A counterexample is
// lifted to the whole space, with all processes at one point in every other factor, and is replayed
// there.
import { match } from 'ts-pattern';
import { range } from '../../../exact/combinatorics.js';
import { keyOf, toJson, type Json } from '../../../kernel/data.js';
import { IllegalRun } from '../../../kernel/errors.js';
import type { SpaceSpec } from '../../../kernel/params.js';
import { weakest, weakestGrounds, type Finding, type Run } from '../../../kernel/verdict.js';
import type { FactorsPart } from '../../../protocol/rounds/finite/convex-model.js';
import type { Choosing } from '../../../protocol/rounds/finite/part.js';
import type { RoundAction } from '../../../protocol/rounds/state.js';
import { convexitySpace } from '../../../spaces/convexity/build.js';
import { isCounterexample } from '../../shared/runs.js';
import type { Checker, Task } from '../../shared/task.js';
import { findingOf, noEvidence, partial, proof } from '../../shared/verdict.js';
import { givenInputs } from '../explore/finite/starts.js';

const FACTORWISE =
  'Each factor, or side of a box, is checked alone. That covers the rules that pick a point factor by factor.';

/** A factor that is not itself a product, and how its points sit in the whole. */
interface SpaceFactor {
  readonly spec: SpaceSpec;
  project(point: Json): Json;
  /** The point of the whole that is fixed in every other factor. */
  lift(point: Json): Json;
}

/** A point that processes keep if they all hold it. */
function restingPoint(spec: SpaceSpec): Json {
  if (spec.kind === 'product') return spec.factors.map(restingPoint);
  if ('d' in spec) return range(spec.d).map(() => '0');
  const space = convexitySpace(spec);
  return toJson(space.safePoint(space.finite!.points.slice(0, 1), 0));
}

function factorsOf(spec: SpaceSpec): SpaceFactor[] {
  const rest = restingPoint(spec) as Json[];
  if (spec.kind === 'box') {
    return range(spec.d).map((axis) => ({
      spec: { kind: 'euclidean', d: 1 },
      project: (point) => [(point as Json[])[axis]],
      lift: (point) => rest.with(axis, (point as Json[])[0]),
    }));
  }
  if (spec.kind !== 'product') return [{ spec, project: (point) => point, lift: (point) => point }];
  return spec.factors.flatMap((each, i) =>
    factorsOf(each).map((inner) => ({
      spec: inner.spec,
      project: (point) => inner.project((point as Json[])[i]),
      lift: (point) => rest.with(i, inner.lift(point)),
    })),
  );
}

/** The factor's run as a run of the whole, with the same views and picks. */
function lifted(part: FactorsPart, { lift }: SpaceFactor, run: Run, given: Task['inputs']): Run {
  const { faulty } = run;
  const inputs = given ?? run.inputs.map((input) => (input === null ? null : lift(input)));
  const { chosen } = run.steps[0] as Choosing;
  const rounds = run.steps.slice(chosen === undefined ? 0 : 1) as RoundAction[];
  const system = part.system({ faulty, inputs });
  const steps: Json[] = [{ chosen: chosen === undefined ? null : lift(chosen) }];
  let state = system.next([...system.initial()][0], steps[0]) as Choosing;
  // A lie is lifted. An honest process sends the value that it has in the whole space.
  const sent = (value: Json, q: number): Json => {
    if (value === null) return null;
    return faulty.includes(q) ? lift(value) : toJson(state.run!.values[q]);
  };
  for (const action of rounds) {
    steps.push('then' in action ? action : { ...action, heard: action.heard.map(sent) });
    state = system.next(state, steps.at(-1)!) as Choosing;
  }
  const addedSteps = steps.length - run.steps.length;
  return { faulty, inputs, steps, loop: run.loop === undefined ? undefined : run.loop + addedSteps };
}

/**
 * With given inputs the other factors are not at rest, and may stop the run before it goes wrong.
 */
function liftedIfLegal(part: FactorsPart, factor: SpaceFactor, run: Run, given: Task['inputs']): Run | undefined {
  try {
    return lifted(part, factor, run, given);
  } catch (error) {
    if (error instanceof IllegalRun) return undefined;
    throw error;
  }
}

/** What a finding about one factor says of the whole space. */
function inWhole(part: FactorsPart, task: Task, factor: SpaceFactor, finding: Finding): Finding {
  const { name } = convexitySpace(factor.spec);
  const scope = `in the factor ${name}: ${finding.scope}`;
  if (finding.verdict === 'proved') return finding;
  if (finding.verdict !== 'violated') return { ...finding, scope };
  const run = liftedIfLegal(part, factor, finding.run, task.inputs);
  if (run && isCounterexample(part, finding.property, run)) return { ...finding, scope, run };
  const reason = `it is broken in the factor ${name} alone, but that run is not one of the whole space`;
  return findingOf(finding.property, noEvidence(reason));
}

/**
 * One finding from those of all factors, none of which is a violation. It is as strong as the
 * weakest.
 */
function joined(property: string, findings: readonly Finding[], isBox: boolean): Finding {
  const verdict = weakest(findings.map((finding) => finding.verdict));
  const telling = findings.filter((finding) => finding.verdict === verdict);
  const distinct = (field: 'scope' | 'covers'): string =>
    [...new Set(telling.flatMap((finding) => finding[field] ?? []))].join('; ');
  const grounds = weakestGrounds(findings.map(({ evidence }) => evidence));
  const solverSteps = findings.reduce((sum, each) => sum + (each.solverSteps ?? 0), 0);
  const evidence = match(verdict)
    .with('proved', () => proof(telling[0].scope, `factor by factor: ${distinct('covers')}`, grounds))
    .with('bounded', () => partial(distinct('scope')))
    .with('inconclusive', 'violated', () => noEvidence(distinct('scope')))
    .exhaustive();
  const finding = findingOf(property, evidence, {
    assumes: findings.flatMap(({ assumes }) => assumes ?? []),
    notes: [FACTORWISE, ...findings.flatMap(({ notes }) => notes ?? [])],
  });
  // The sides of a box are alike, so the derivation for one of them is that of the box.
  const derivation = isBox ? findings[0].derivation : undefined;
  return verdict === 'proved' ? { ...finding, derivation, ...(solverSteps > 0 && { solverSteps }) } : finding;
}

async function* checkFactors(part: FactorsPart, task: Task, checkFactor: Checker): AsyncGenerator<Finding> {
  const given = givenInputs(part.space, task)?.map(toJson);
  /** For each property that no factor has broken, what the factors have shown. */
  const found = new Map(task.properties.map((property) => [property, [] as Finding[]]));
  const checked = new Set<string>();
  for (const factor of factorsOf(part.space.spec)) {
    const inputs = given?.map((point) => (point === null ? null : factor.project(point)));
    // Equal factors, such as the sides of a box, are checked once.
    const key = keyOf([factor.spec, inputs]);
    if (found.size === 0 || checked.has(key)) continue;
    checked.add(key);
    const { part: alone, params } = part.within(factor.spec);
    for await (const each of checkFactor(alone, { ...task, params, inputs, properties: [...found.keys()] })) {
      const finding = inWhole(part, task, factor, each);
      const findings = found.get(finding.property);
      if (!findings) continue;
      findings.push(finding);
      if (finding.verdict !== 'violated') continue;
      found.delete(finding.property);
      yield finding;
    }
  }
  for (const [property, findings] of found)
    if (findings.length === checked.size) yield joined(property, findings, part.space.spec.kind === 'box');
}

/** The checker of products, given one for their factors. */
export const factorwise =
  (checkFactor: Checker): Checker<FactorsPart> =>
  (part, task) =>
    checkFactors(part, task, checkFactor);
