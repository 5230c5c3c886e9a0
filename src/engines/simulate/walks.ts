// Random walks over any part's plain system. fast-check picks the setup and the steps, and shrinks a failure.
import fc from 'fast-check';
import { keyOf, type Json } from '../../kernel/data.js';
import type { Part, Setup } from '../../kernel/model.js';
import type { System } from '../../kernel/system.js';
import type { Assumption, Finding, Run } from '../../kernel/verdict.js';
import { counted, listed } from '../../kernel/words.js';
import type { Task } from '../engine.js';
import { attempts, DEFAULT_RUNS } from './attempts.js';
import { shortened, violation } from './shorten.js';

const MOST_PICKS = 400;
const MOST_STEPS = 5000;
const MOST_STARTS = 4096;

export type Pick = <T>(options: readonly T[]) => T;

export interface Caveats {
  readonly assumes?: readonly Assumption[];
  /** Why the assumptions fail, if they do. */
  readonly unmet?: string;
  /** What the system's steps leave out. */
  readonly within?: string;
}

const picks = (length: number): fc.Arbitrary<number[]> => fc.array(fc.nat(2 ** 20), { maxLength: length, size: 'max' });

interface Walk {
  /** By property, the run so far where it first breaks. */
  readonly broken: Map<string, Run>;
  /** The properties that held in some state. */
  readonly reached: Set<string>;
  /** Nothing more had to happen, or the walk looped. */
  readonly ended: boolean;
}

/** Takes the picked steps, and after them always the fair step that has waited longest. */
async function walk(part: Part, { budget }: Task, setup: Setup, first: number, picked: number[]): Promise<Walk> {
  const system: System = part.system(setup);
  const starts: unknown[] = [];
  for (const state of system.initial()) if (starts.push(state) === MOST_STARTS) break;
  const [broken, reached] = [new Map<string, Run>(), new Set<string>()];
  if (starts.length === 0) return { broken, reached, ended: false };

  const start = first % starts.length;
  const steps: Json[] = [];
  const seen = new Map<string, number>();
  let waiting: string[] = [];
  for (let state = starts[start]; steps.length <= MOST_STEPS; budget.transitions++) {
    budget.states++;
    await budget.pause();
    for (const { name, kind, holds } of system.properties) {
      if (holds(state)) reached.add(name);
      else if (kind === 'always' && !broken.has(name)) broken.set(name, { ...setup, start, steps: [...steps] });
    }
    const actions = [...system.actions(state)];
    let action: Json | undefined = actions[picked[steps.length] % actions.length];
    if (action === undefined) {
      const owed = new Map(
        actions.flatMap((each) => ((system.fair?.(state, each) ?? true) ? [[keyOf(each), each]] : [])),
      );
      waiting = [...new Set([...waiting.filter((key) => owed.has(key)), ...owed.keys()])];
      const key = keyOf([state, waiting]);
      const loop = seen.get(key);
      if (owed.size === 0 || loop !== undefined) {
        for (const { name, kind } of system.properties)
          if (kind === 'eventually' && !reached.has(name)) broken.set(name, { ...setup, start, steps, loop });
        return { broken, reached, ended: true };
      }
      seen.set(key, steps.length);
      action = owed.get(waiting.shift()!)!;
    }
    steps.push(action);
    state = system.next(state, action);
  }
  return { broken, reached, ended: false };
}

/** Checks the task's properties on seeded random walks. `setupOf` makes the faults and inputs of one walk. */
export async function* randomWalks(
  part: Part,
  task: Task,
  setupOf: (pick: Pick) => Setup,
  { assumes, unmet, within }: Caveats = {},
): AsyncGenerator<Finding> {
  const setups = fc.array(fc.nat(2 ** 20), { minLength: 2 * task.params.n + 2, maxLength: 2 * task.params.n + 2 });
  const plans = fc.tuple(setups, fc.nat(MOST_STARTS), picks(MOST_PICKS));
  const setupFrom = (numbers: readonly number[], at = 0): Setup =>
    setupOf((options) => options[numbers[at++ % numbers.length] % options.length]);
  const follow = ([numbers, first, picked]: [number[], number, number[]]): Promise<Walk> =>
    walk(part, task, setupFrom(numbers), first, picked);

  const { properties } = part.system(setupFrom([0]));
  const kindOf = (name: string): string => properties.find((each) => each.name === name)!.kind;
  const open = new Set(task.properties);
  const reached = new Set<string>();
  let ended = 0;
  for await (const { outcome, shrunk } of attempts(plans, task, follow)) {
    if (outcome.ended) ended++;
    for (const name of outcome.reached) reached.add(name);
    for (const name of [...open].filter((each) => outcome.broken.has(each))) {
      const run = await shrunk(({ broken }) => broken.get(name));
      open.delete(name);
      yield { ...violation(name, await shortened(part, name, run, task.budget, 20_000)), assumes };
    }
    if (open.size === 0) return;
  }

  const all = task.runs ?? DEFAULT_RUNS;
  const unreached = properties.filter(({ name, kind }) => kind === 'sometimes' && !reached.has(name));
  const cut = ended < all ? `, of which ${all - ended} had not ended after ${counted(MOST_STEPS, 'step')}` : '';
  const walks = `${counted(all, 'random walk')} with seed ${task.seed}${within ? ` and ${within}` : ''}${cut}`;
  for (const property of open) {
    const verdict = (is: 'bounded' | 'inconclusive', scope: string): Finding => ({
      property,
      assumes,
      verdict: is,
      scope,
    });
    const missed = listed(
      unreached.map(({ name }) => name),
      'or',
    );
    if (kindOf(property) === 'sometimes' && reached.has(property))
      yield verdict('bounded', `it is reached in ${walks}`);
    else if (missed) yield verdict('inconclusive', `nothing reaches ${missed} in ${walks}; try more --runs`);
    else if (unmet) yield verdict('inconclusive', `no violation in ${walks}, but ${unmet}`);
    else if (kindOf(property) === 'eventually' && !reached.has(property))
      yield verdict('inconclusive', `it is never reached in ${walks}; try --engine explore`);
    else yield verdict('bounded', `no violation in ${walks}`);
  }
}
