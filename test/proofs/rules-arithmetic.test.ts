// No refutation of a condition that whole numbers meet may be accepted. Brute force says which are met.
import { describe, expect, test } from 'vitest';
import { discharge } from '../../src/engines/shared/refute.js';
import { product, range } from '../../src/exact/combinatorics.js';
import { all, FormulaError, holdsAt, valueAt } from '../../src/exact/formula.js';
import { parseCondition, parseFormula } from '../../src/exact/parse-formula.js';
import { showCondition, showFormula } from '../../src/exact/show-formula.js';
import { Random } from '../../src/kernel/random.js';
import { denialOf, flawIn } from '../../src/proof/arithmetic/refutation.js';
import { SEED } from '../support/seed.js';
import { oneOf } from './draw.js';

const NAMES = ['n', 'f'];
const VALUES = range(7).map((k) => k - 3);
const POINTS = [...product([VALUES, VALUES])].map(([n, f]) => ({ n, f }));
const EFFORT = 30_000;

function drawFormula(random, depth, operators = ['+', '-', '*', '/', 'max', 'min', 'floor', 'ceil', 'binomial']) {
  if (depth === 0 || random.oneIn(5)) return oneOf(random, ...NAMES, `${random.below(4)}`);
  const op = oneOf(random, ...operators);
  const [a, b] = [0, 1].map(() => drawFormula(random, depth - 1, op === 'binomial' ? ['+', '-'] : operators));
  if (op === 'floor' || op === 'ceil') return `${op}((${a}) / (${b}))`;
  return op.length === 1 ? `(${a}) ${op} (${b})` : `${op}(${a}, ${b})`;
}

const drawComparison = (random) =>
  `${drawFormula(random, 2)} ${oneOf(random, '<', '<=', '=', '>=', '>')} ${drawFormula(random, 1)}`;

const drawCondition = (random) =>
  parseCondition(
    `${drawComparison(random)}${random.oneIn(3) ? ` ${oneOf(random, 'and', 'or')} ${drawComparison(random)}` : ''}`,
    NAMES,
  );

const at = ({ n, f }) => parseCondition(`n = ${n} and f = ${f}`, NAMES);

const refutes = (obligation, refutation) => refutation !== undefined && !flawIn(denialOf(obligation), refutation);

const isBroken = ({ facts, goal }) => POINTS.some((point) => holdsAt(facts, point) && !holdsAt(goal, point));

describe('side conditions', () => {
  test('at one point, only a goal that holds there is discharged', () => {
    const random = new Random(SEED);
    let discharged = 0;
    for (let drawn = 0; drawn < 300; drawn++) {
      const [point, goal] = [oneOf(random, ...POINTS), drawCondition(random)];
      const obligation = { facts: at(point), goal };
      if (!refutes(obligation, discharge(obligation, EFFORT).refutation)) continue;
      expect(holdsAt(goal, point), `${showCondition(goal)} at ${JSON.stringify(point)}`).toBe(true);
      discharged++;
    }
    expect(discharged).toBeGreaterThan(50);
  });

  test('no refutation is accepted for a broken one: not its own, nor that of another, nor an edited one', () => {
    const random = new Random(SEED);
    const box = parseCondition('-3 <= n <= 3 and -3 <= f <= 3', NAMES);
    const obligations = range(120).map(() => ({ facts: all(box, drawCondition(random)), goal: drawCondition(random) }));
    const found = obligations.flatMap((each) => discharge(each, EFFORT).refutation ?? []);
    const edited = (refutation) =>
      JSON.parse(
        JSON.stringify(refutation).replace(/\d+/g, (digits) => (random.oneIn(4) ? `${random.below(6)}` : digits)),
      );
    const negated = (refutation) => JSON.parse(JSON.stringify(refutation).replace(/\["(\d)/g, '["-$1'));
    const candidates = [...found, ...found.map(edited), ...found.map(negated), { sum: [] }, { sum: [['-1']] }];
    const forged = [
      ...candidates,
      ...range(3).map((choice) => ({ choice, cases: [] })),
      { split: { n: '1' }, cases: [] },
    ];
    const broken = obligations.filter(isBroken);
    for (const { facts, goal } of broken) {
      const denial = denialOf({ facts, goal });
      const accepted = forged.filter((refutation) => !flawIn(denial, refutation));
      expect(accepted, `${showCondition(facts)}, so ${showCondition(goal)}`).toEqual([]);
    }
    expect(Math.min(found.length, broken.length)).toBeGreaterThan(15);
  });
});

describe('formulas', () => {
  test('keep their values when they are shown and read back', () => {
    const random = new Random(SEED);
    for (let drawn = 0; drawn < 300; drawn++) {
      const [formula, condition] = [parseFormula(drawFormula(random, 3), NAMES), drawCondition(random)];
      const [text, point] = [showFormula(formula), oneOf(random, ...POINTS)];
      expect(`${valueAt(parseFormula(text, NAMES), point)}`, text).toBe(`${valueAt(formula, point)}`);
      expect(holdsAt(parseCondition(showCondition(condition), NAMES), point)).toBe(holdsAt(condition, point));
    }
  });

  test.each([
    ['n - g', 'at character 5 of "n - g", "g" is not one of n, f'],
    ['n -', 'at the end of "n -", a number or a name is missing'],
    ['(n - f', 'at the end of "(n - f", ")" is missing'],
    ['n/2f', 'at character 4 of "n/2f", brackets must show how far the divisor goes'],
    ['1 + floor(n, f)', 'at character 5 of "1 + floor(n, f)", floor takes one argument'],
    ['n ^ 2', 'at character 3 of "n ^ 2", "^" cannot follow'],
  ])('the mistake in %s is placed', (text, message) => {
    expect(() => parseFormula(text, NAMES)).toThrow(new FormulaError(message));
  });
});
