// The exact value of an expression, in a concrete run.
import { Polytope } from '../../exact/polytope.js';
import { showVector, type Vector } from '../../exact/vector.js';
import { ModelError } from '../../guard/model-error.js';
import { Stuck, type Chooser } from '../choice.js';
import type { Expression, Value } from './expression.js';
import { OPERATIONS } from './operations.js';
import { cachedSafePoint } from './safe-areas.js';
import { showValue } from './values.js';

/** Gives the concrete value of an expression. */
export type Evaluator = (node: Expression) => Value;

const safeAreaOf = (points: readonly Vector[], t: number): string =>
  `safe area of ${points.map(showVector).join(', ')} with ${t} left out`;

function strayed(): never {
  throw new ModelError('The rule of `space.mapSubsets` may only compute with its subset: not read it, nor keep it.');
}

/** An evaluator for one turn: each node is worked out once, so an arbitrary pick is made once. */
export function evaluator(choose: Chooser, note?: (line: string) => void): Evaluator {
  const known = new Map<Expression, Value>();

  function fresh(node: Expression): Value {
    if (node.op === 'leaf' || node.op === 'constant') return node.value ?? strayed();
    const [first] = node.args;
    // The least point of a safe area is much cheaper than all of it.
    if (node.op === 'some' && first.op === 'safe') {
      const points = first.args.map(evaluate) as Vector[];
      const point = cachedSafePoint(points, first.k);
      if (!point) throw new Stuck(`the ${safeAreaOf(points, first.k)} is empty`);
      note?.(`From the ${safeAreaOf(points, first.k)} it takes ${showVector(point)}.`);
      return point;
    }
    const args = node.args.map(evaluate);
    const value = OPERATIONS[node.op].exact(args as never, node, choose) as Value;
    if (node.op === 'safe' && value instanceof Polytope) {
      if (value.isEmpty) throw new Stuck(`the ${safeAreaOf(args as Vector[], node.k)} is empty`);
      if (node.k > 0) note?.(`The ${safeAreaOf(args as Vector[], node.k)} is ${showValue(value)}.`);
    }
    return value;
  }

  // Every concrete turn passes through here, so the memo is written out and makes no closure.
  function evaluate(node: Expression): Value {
    if (!known.has(node)) known.set(node, fresh(node));
    return known.get(node)!;
  }

  return evaluate;
}
