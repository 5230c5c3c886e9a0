// Turns the plan for one round into steps, looking at the values that the processes have sent.
import { range } from '../../exact/combinatorics.js';
import { Polytope } from '../../exact/polytope.js';
import { compareVectors, vector, type Vector } from '../../exact/vector.js';
import { toJson } from '../../kernel/data.js';
import type { Machine } from '../../protocol/stack/machine.js';
import type { Delivery, Hold, Place, Schedule, StackStep } from '../../protocol/stack/steps.js';
import type { Value } from '../../spaces/euclidean/term.js';
import { asPolytope, verticesOf } from '../../spaces/euclidean/values.js';
import type { Lie, RoundPlan } from './plans.js';

/** The processes by what they have sent in a round, the least first. Those that have sent nothing come last. */
function ranked({ stage }: Machine, place: Place): number[] {
  const { sent } = stage.exchangeAt(place);
  const senders = range(sent.length).filter((p) => sent[p] !== null);
  const cornerOf = (p: number): Vector => verticesOf(stage.values[sent[p]!])[0];
  return [
    ...senders.sort((p, q) => compareVectors(cornerOf(p), cornerOf(q))),
    ...range(sent.length).filter((p) => sent[p] === null),
  ];
}

const ascending = (processes: readonly number[]): number[] => processes.toSorted((p, q) => p - q);

function sidesOf({ camp }: RoundPlan, order: readonly number[]): [number[], number[]] {
  const inside = typeof camp === 'number' ? order.slice(0, camp) : camp;
  return [ascending(inside), ascending(order.filter((p) => !inside.includes(p)))];
}

export function liesOf(machine: Machine, plan: RoundPlan, place: Place): StackStep[] {
  const { stage } = machine;
  const { faulty } = machine.stack.world;
  const order = ranked(machine, place);
  const { sent } = stage.exchangeAt(place);
  const honest = order.flatMap((p) => (faulty.includes(p) || sent[p] === null ? [] : [stage.values[sent[p]]]));
  if (honest.length === 0) return [];
  const valueOf = (lie: Lie): Value => {
    if (typeof lie === 'string') return honest.at(lie === 'least' ? 0 : -1)!;
    return honest[0] instanceof Polytope ? asPolytope(vector(...lie)) : vector(...lie);
  };
  const sides = sidesOf(plan, order);
  return faulty.flatMap((process, at) =>
    (plan.lies[at] ?? []).flatMap((lie, side, faces): StackStep[] => {
      const to = faces.length > 1 ? { to: sides[side] } : {};
      return lie === null ? [] : [{ kind: 'lie', process, round: place, value: toJson(valueOf(lie)), ...to }];
    }),
  );
}

/** The deliveries that bring a round as far as it gets with the plan's messages held back. */
export function deliveriesOf(machine: Machine, plan: RoundPlan, place: Place, ticks: number): Delivery[] {
  const { stage } = machine;
  const { means, rules } = stage.exchangeAt(place);
  const order = ranked(machine, place);
  const [camp, rest] = sidesOf(plan, order);
  const spare = Math.max(0, order.length - rules.size);
  // Under synchrony only a faulty process's value can miss a deadline.
  const far = stage.synchronous
    ? [machine.stack.world.faulty, []]
    : [order.slice(order.length - spare), plan.late && means === 'witness' ? [] : order.slice(0, spare)];
  const [byCamp, byRest] = plan.unheard === 'nobody' ? [[], []] : plan.unheard === 'far' ? far : plan.unheard;

  const schedule = (holds: readonly (Hold | false)[]): Schedule => {
    const except = holds.filter((hold): hold is Hold => hold && hold.of.length > 0 && hold.to?.length !== 0);
    return { ...(plan.order > 0 && { order: plan.order }), ...(except.length > 0 && { except }) };
  };
  const hasReports = means === 'witness';
  const first = schedule([
    { topic: 'value', of: ascending(byCamp) },
    hasReports && !stage.synchronous && { topic: 'report', of: ascending(order) },
  ]);
  const second = schedule([
    { topic: 'value', of: ascending(byCamp), to: camp },
    { topic: 'value', of: ascending(byRest), to: rest },
    hasReports && { topic: 'report', of: plan.slow, to: rest },
    machine.stack.halting !== undefined && { topic: 'halt', of: plan.slow, to: camp },
  ]);
  const isStaged = plan.late && byCamp.length > 0 && (stage.synchronous ? ticks > 1 : hasReports);
  if (!stage.synchronous)
    return (isStaged ? [first, second] : [second]).map((each) => ({ kind: 'deliver', through: place, ...each }));
  if (!isStaged) return [{ kind: 'wait', ticks, ...second }];
  return [
    { kind: 'wait', ticks: ticks - 1, ...first },
    { kind: 'wait', ticks: 1, ...second },
  ];
}
