// A model that takes its sizes as numbers, as in `protocol({ n, f }, space)`, has no proof for all sizes.
// This file finds each use of those numbers in its text, and says what to write instead. It is only advice.
import type { AnyNode } from 'acorn';
import { SIZES } from './free-sizes.js';
import type { Code } from './inspect.js';
import { placeWithin, showPlace } from './place.js';
import { nodesIn, syntaxOf } from './syntax.js';

const MOST_SHOWN = 6;

/** What to write in place of a call that takes numbers and no formulas, by the name of its function. */
const INSTEAD_OF = new Map([
  ['slice', "`space.withoutExtremes(list, 'f')` for the slice"],
  ['filter', "`space.everyNth(list, '2f')` for the filter"],
  ['combinations', "`space.mapSubsets(list, 'n - f', rule)` for the combinations"],
  ['range', "`repeat(body, { along: 'each' })` for the loop over the axes"],
]);

const FUNCTIONS = ['max', 'min', 'floor', 'ceil', 'sqrt', 'binomial'];

/** The name of the function that a call calls. A loader may have turned `f(x)` into `(0, module.f)(x)`. */
function nameOf(callee: AnyNode): string {
  if (callee.type === 'SequenceExpression') return nameOf(callee.expressions.at(-1)!);
  if (callee.type === 'MemberExpression') return nameOf(callee.property);
  return callee.type === 'Identifier' ? callee.name : '';
}

/** The formula that an expression amounts to, if it is arithmetic on sizes. `sizes` maps variables to those. */
function formulaFor(node: AnyNode, sizes: ReadonlyMap<string, string>): string | undefined {
  const parts = (nodes: readonly AnyNode[], isBracketed: (part: AnyNode) => boolean): string[] | undefined => {
    const texts = nodes.map((part) => formulaFor(part, sizes));
    return texts.includes(undefined)
      ? undefined
      : texts.map((text, at) => (isBracketed(nodes[at]) ? `(${text})` : text!));
  };
  const isCompound = ({ type }: AnyNode): boolean => type === 'BinaryExpression';
  if (node.type === 'Identifier') return sizes.get(node.name);
  if (node.type === 'Literal') return Number.isInteger(node.value) ? `${node.value}` : undefined;
  if (node.type === 'MemberExpression') return !node.computed && nameOf(node) === 'length' ? 'size' : undefined;
  if (node.type === 'BinaryExpression' && '+-*/'.includes(node.operator)) {
    const isSum = (part: AnyNode): boolean => part.type === 'BinaryExpression' && '+-'.includes(part.operator);
    const isBracketed = (part: AnyNode): boolean =>
      part === node.right && node.operator === '/'
        ? isCompound(part)
        : isSum(part) && (part === node.right || !isSum(node));
    return parts([node.left, node.right], isBracketed)?.join(` ${node.operator} `);
  }
  if (node.type !== 'CallExpression') return undefined;
  const name = nameOf(node.callee);
  if (name === 'rational') return parts(node.arguments, isCompound)?.join(' / ');
  const args = FUNCTIONS.includes(name) ? parts(node.arguments, () => false) : undefined;
  return args && `${name}(${args.join(', ')})`;
}

/** A clause for each use of a size in a model's function, such as "at mine.ts:9, 'n - f'". */
export function rewritesIn(code: Code): string[] {
  const syntax = syntaxOf(code);
  const [pattern] = syntax?.node.params ?? [];
  if (!syntax || pattern?.type !== 'ObjectPattern') return [];
  const sizes = new Map(
    pattern.properties.flatMap((field) => {
      const size = field.type === 'Property' && SIZES.find((each) => each === nameOf(field.key));
      return size ? [[nameOf(field.value), size] as const] : [];
    }),
  );
  const usesSize = (node: AnyNode): boolean =>
    nodesIn(node).some((each) => each.type === 'Identifier' && sizes.has(each.name));
  function adviceOn(node: AnyNode): string | undefined {
    const isTest = node.type === 'BinaryExpression' && /[<>=]/.test(node.operator);
    if (isTest && [node.left, node.right].some((side) => formulaFor(side, sizes)))
      return 'no test of a size, but `max` or `min` in a formula';
    const instead = node.type === 'CallExpression' ? INSTEAD_OF.get(nameOf(node.callee)) : undefined;
    if (instead && node.type === 'CallExpression' && node.arguments.some(usesSize)) return instead;
    const formula = formulaFor(node, sizes);
    return formula && `'${formula}'`;
  }
  const clauses: string[] = [];
  let coveredUpTo = 0;
  for (const node of nodesIn(syntax.node.body).sort((a, b) => a.start - b.start || b.end - a.end)) {
    const advice = node.start >= coveredUpTo && usesSize(node) ? adviceOn(node) : undefined;
    const place = advice && placeWithin(code, node.start - syntax.start);
    if (!place) continue;
    clauses.push(`at ${showPlace(place)}, ${advice}`);
    coveredUpTo = node.end;
  }
  return [...new Set(clauses)].slice(0, MOST_SHOWN);
}
