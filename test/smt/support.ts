// Random queries whose answer is known: each variable is held at a value, and each term is built
// together with what it then comes to.
import fc from 'fast-check';
import { rational } from '../../src/exact/rational.js';
import * as smt from '../../src/smt/term.js';

const termsOf = (parts) => parts.map(({ term }) => term);
const holding = (parts) => parts.filter(({ value }) => value).length;
const pair = (a, b, build, evaluate) =>
  fc.tuple(a, b).map(([x, y]) => ({ term: build(x.term, y.term), value: evaluate(x.value, y.value) }));
const constants = (...values) => values.map((value) => ({ term: smt.number(rational(value)), value: rational(value) }));

const PROPOSITIONS = [
  { term: smt.bool('p'), value: true },
  { term: smt.bool('q'), value: false },
];
const INTEGERS = [
  { term: smt.int('i'), value: rational(3) },
  { term: smt.int('j'), value: rational(-1) },
];
const REALS = [
  { term: smt.real('x'), value: rational('1/2') },
  { term: smt.real('y'), value: rational(-2) },
];
const WHOLE = constants(0, 1, -2, 3);
const FRACTIONS = constants('1/2', '-2/3');

function formulas(variables, numerals, isLinear) {
  const numeral = fc.constantFrom(...numerals);
  const leaf = fc.constantFrom(...variables, ...variables, ...numerals);
  const { formula } = fc.letrec((tie) => {
    const [number, formula] = [tie('number'), tie('formula')];
    const factor = isLinear
      ? fc.oneof(
          numeral,
          pair(numeral, numeral, smt.minus, (a, b) => a.sub(b)),
        )
      : number;
    const counted = (build, meets) =>
      fc
        .tuple(fc.integer({ min: -1, max: 4 }), fc.array(formula, { maxLength: 4 }))
        .map(([limit, parts]) => ({ term: build(limit, termsOf(parts)), value: meets(holding(parts), limit) }));
    return {
      number: fc.oneof(
        { maxDepth: 3 },
        leaf,
        pair(
          number,
          number,
          (a, b) => smt.sum([a, b]),
          (a, b) => a.add(b),
        ),
        pair(number, number, smt.minus, (a, b) => a.sub(b)),
        pair(factor, number, smt.times, (a, b) => a.mul(b)),
        pair(number, factor, smt.times, (a, b) => a.mul(b)),
        fc
          .tuple(formula, number, number)
          .map(([c, a, b]) => ({ term: smt.ite(c.term, a.term, b.term), value: c.value ? a.value : b.value })),
      ),
      formula: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom(...PROPOSITIONS),
        pair(formula, formula, smt.implies, (a, b) => !a || b),
        pair(number, number, smt.lt, (a, b) => a.lt(b)),
        // A number is compared with its own value, so that any slip in it shows.
        number.map(({ term, value }) => ({ term: smt.eq(term, value), value: true })),
        counted(smt.atMost, (count, limit) => count <= limit),
        counted(smt.atLeast, (count, limit) => count >= limit),
      ),
    };
  });
  return formula;
}

const held = ({ term, value }) => (typeof value === 'boolean' ? (value ? term : smt.not(term)) : smt.eq(term, value));

const queriesOver = (variables, numerals) =>
  [true, false].map((isLinear) =>
    formulas(variables, numerals, isLinear).map(({ term, value }) => ({
      assertions: [...[...PROPOSITIONS, ...variables].map(held), term],
      status: value ? 'sat' : 'unsat',
    })),
  );

/** Queries over integers, reals or both, linear or not, each with its `status`. */
export const knownQueries = fc.oneof(
  ...queriesOver(INTEGERS, WHOLE),
  ...queriesOver(INTEGERS, [...WHOLE, ...FRACTIONS]),
  ...queriesOver(REALS, [...WHOLE, ...FRACTIONS]),
  ...queriesOver([...INTEGERS, ...REALS], WHOLE),
);
