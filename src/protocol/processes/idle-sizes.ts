// A protocol such as `({ n, f }, rule) => ({ ..., symmetry: { processes: range(n).slice(1) } })` takes the sizes, but if
// its counts are formulas it does nothing with them that a proof for all sizes looks at. Its text shows that: the names
// that it gives them occur nowhere else, and the list goes straight into the symmetry.
import type { AnyNode, Function as FunctionNode, Identifier } from 'acorn';
import { range } from '../../exact/combinatorics.js';
import { formulaAdvice, unprovable, type FreeSizes } from '../../guard/free-sizes.js';
import { capturedBy, type Code } from '../../guard/inspect.js';
import { placeWithin } from '../../guard/place.js';
import { nodesIn, syntaxOf } from '../../guard/syntax.js';

const nameOf = (node: AnyNode | undefined): string | undefined => (node?.type === 'Identifier' ? node.name : undefined);

function fieldIn(object: AnyNode | null | undefined, name: string): AnyNode | undefined {
  const fields = object?.type === 'ObjectExpression' ? object.properties : [];
  const field = fields.find((each) => each.type === 'Property' && !each.computed && nameOf(each.key) === name);
  return field?.type === 'Property' ? field.value : undefined;
}

function resultOf({ body }: FunctionNode): AnyNode | null | undefined {
  return body.type === 'BlockStatement' ? body.body.find((each) => each.type === 'ReturnStatement')?.argument : body;
}

/** The identifiers that name a variable, and not a field. */
function variablesIn(root: unknown): Identifier[] {
  const nodes = nodesIn(root);
  const fields = nodes.flatMap((node) => {
    if (node.type === 'MemberExpression' && !node.computed) return node.property;
    return node.type === 'Property' && !node.computed && !node.shorthand ? node.key : [];
  });
  return nodes.filter((node) => node.type === 'Identifier').filter((node) => !fields.includes(node));
}

/** Whether a callee is Helly's `range`. A loader of TypeScript writes it as `(0, helly.range)`. */
function isRange(callee: AnyNode, protocol: FunctionNode, code: Code): boolean {
  const path = callee.type === 'SequenceExpression' ? callee.expressions.at(-1)! : callee;
  const isImported = path.type === 'MemberExpression' && !path.computed && nameOf(path.property) === 'range';
  const name = nameOf(isImported ? path.object : path);
  const captured = Object(capturedBy(code).get(name ?? '')) as { range?: unknown };
  // A declaration that hid the name would be an occurrence of another kind.
  const uses: AnyNode[] = nodesIn(protocol).flatMap((node) =>
    node.type === 'CallExpression' ? node.callee : node.type === 'MemberExpression' ? node.object : [],
  );
  const isOuter = variablesIn(protocol).every((each) => each.name !== name || uses.includes(each));
  return isOuter && (isImported ? captured.range : captured) === range;
}

/** Nodes of these kinds call nothing and change nothing. */
const INERT = ['ArrowFunctionExpression', 'BinaryExpression', 'Identifier', 'Literal'];

/** The `n` of `range(n)`, which may be followed by `.slice(1)` or `.filter((p) => p !== SENDER)`. */
function sizeListedBy(list: AnyNode | undefined, protocol: FunctionNode, code: Code): AnyNode | undefined {
  if (list?.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = list;
  if (isRange(callee, protocol, code)) return args[0];
  if (callee.type !== 'MemberExpression' || callee.computed) return undefined;
  const isInert = (node: AnyNode): boolean =>
    INERT.includes(node.type) && (node.type !== 'BinaryExpression' || node.operator === '!==');
  const method = nameOf(callee.property);
  const isSelection = method === 'slice' || (method === 'filter' && args[0]?.type === 'ArrowFunctionExpression');
  return isSelection && nodesIn(args).every(isInert) ? sizeListedBy(callee.object, protocol, code) : undefined;
}

/** Through these, code could reach the parameters or the symmetry without naming them. */
const isBackDoor = (node: AnyNode): boolean =>
  node.type === 'ThisExpression' ||
  ['arguments', 'eval', '__proto__'].includes(node.type === 'Literal' ? `${node.value}` : (nameOf(node) ?? ''));

/**
 * Whether a protocol takes its parameters apart, and uses the free sizes only to list the processes of its symmetry.
 * Throws `Unprovable` at the line of any other use.
 */
export function leavesSizesIdle(code: Code, free: FreeSizes): boolean {
  const { node, start = 0 } = syntaxOf(code) ?? {};
  const [pattern] = node?.params ?? [];
  if (!node || pattern?.type !== 'ObjectPattern') return false;
  /** The size that each variable holds. */
  const sizes = new Map<string, string>();
  for (const field of pattern.properties) {
    const size = field.type === 'Property' && !field.computed ? nameOf(field.key) : undefined;
    if (field.type !== 'Property' || size === undefined) return false;
    if (!Object.hasOwn(free, size)) continue;
    if (field.value.type !== 'Identifier') return false;
    sizes.set(field.value.name, size);
  }
  const defaults = nodesIn(pattern).flatMap((each) => (each.type === 'AssignmentPattern' ? each.right : []));
  const variables = variablesIn([defaults, node.params.slice(1), node.body]);
  if (nodesIn(node).some(isBackDoor)) return false;
  const listed = sizeListedBy(fieldIn(fieldIn(resultOf(node), 'symmetry'), 'processes'), node, code);
  const use = variables.find((each) => sizes.has(each.name) && each !== listed);
  if (!use) return true;
  const size = sizes.get(use.name)!;
  throw unprovable(`it reads ${size}`, placeWithin(code, use.start - start), formulaAdvice(size));
}
