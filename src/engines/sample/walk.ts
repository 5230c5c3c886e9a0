import { keyOf, sameData, type Json } from '../../kernel/data.js';
import type { Budget } from '../../kernel/budget.js';
import type { Heard } from '../../protocol/contract.js';
import { isEndless, present, type RoundState, type World } from '../../protocol/rounds/state.js';
import { afterEnd, endings, turnMove, waiting, type Move } from '../../protocol/rounds/system.js';
import { takeTurn, type Outcome } from '../../protocol/rounds/turn.js';
import type { Value } from '../../spaces/euclidean/term.js';
import { drawView } from './adversary.js';
import type { Random } from './random.js';

type State = RoundState<Value>;

/** What the adversary wants of a round: that nobody moves, that the results differ, that all hear the same, or nothing. */
type Aim = 'stall' | 'split' | 'same' | 'none';

const TRIES: Readonly<Record<Aim, number>> = { stall: 24, split: 6, same: 1, none: 1 };
/** Exact values can grow several times longer in each round. A run is dropped before that makes it slow. */
const LONGEST_VALUE = 400;

interface Option {
  readonly view: Heard<Value>;
  readonly picks: readonly Json[];
  readonly outcome: Outcome<Value>;
}

function bestOption(
  world: World<Value>,
  state: State,
  p: number,
  aim: Aim,
  random: Random,
  budget: Budget,
): Option | undefined {
  const results = present(state.next);
  const isWanted = (value: Value): boolean => {
    if (aim === 'stall') return sameData(value, state.values[p] ?? state.start[p]);
    return results.filter((other) => sameData(other, value)).length * 2 <= results.length - (results.length % 2);
  };
  let option: Option | undefined;
  for (let tried = 0; tried < TRIES[aim]; tried++) {
    const view = drawView(world, state, p, random, aim === 'same');
    if (!view) break;
    const picks: Json[] = [];
    budget.transitions++;
    option = {
      view,
      picks,
      outcome: takeTurn(world, state, p, view, { choose: (options) => picks[picks.push(random.pick(options)) - 1] }),
    };
    if (option.outcome.value && isWanted(option.outcome.value)) break;
  }
  return option;
}

/** One random run, a step at a time. A phase that repeats as often as ε needs is run at most `repetitions` times. */
export function* walk(
  world: World<Value>,
  initial: State,
  repetitions: number,
  random: Random,
  budget: Budget,
): Generator<Move<Value>> {
  const { protocol } = world;
  const stubborn = random.oneIn(2);
  let state = initial;
  for (let repeated = 0; state.phase < protocol.phases.length;) {
    const { rounds, times } = protocol.phases[state.phase];
    const aim = stubborn && times > 1 ? 'stall' : random.pick<Aim>(['stall', 'split', 'split', 'same', 'none']);
    for (const p of random.shuffled(waiting(world, state)).sort((q, r) => (stubborn ? 0 : q - r))) {
      const option = bestOption(world, state, p, aim, random, budget);
      if (!option) continue;
      if (keyOf(option.outcome).length > LONGEST_VALUE * world.params.d) return;
      const move = turnMove(state, p, option.view, option.picks, option.outcome);
      state = move.state;
      yield move;
    }
    const ways = endings(world, state);
    if (ways.length === 0) return;
    if (times === Infinity && state.round === rounds.length - 1) repeated++;
    const isStill = sameData(afterEnd(world, state, { then: 'repeat' }).values, state.start);
    const action = ways.length === 1 || isStill || !stubborn || repeated >= repetitions ? ways[0] : ways[1];
    const { phase } = state;
    state = afterEnd(world, state, action);
    yield { action, state };
    if (state.phase > phase) repeated = 0;
    else if (isEndless(protocol, phase) && state.round === 0 && repeated >= repetitions) return;
  }
}
