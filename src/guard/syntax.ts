// The text of a model's function as a syntax tree. The parser is loaded on first use.
import { createRequire } from 'node:module';
import type { AnyNode, Function as FunctionNode, Parser, Property } from 'acorn';
import type { Code } from './inspect.js';

export interface Syntax {
  readonly node: FunctionNode;
  /** The position of the text's first character, as the nodes count. */
  readonly start: number;
}

/** The text is an expression, or else a method of an object. A built-in or bound function has none. */
export function syntaxOf(code: Code): Syntax | undefined {
  const acorn = createRequire(import.meta.url)('acorn') as { Parser: typeof Parser };
  const text = Function.prototype.toString.call(code);
  for (const [before, after] of [['', ''] as const, ['({', '})'] as const]) {
    try {
      const whole = acorn.Parser.parseExpressionAt(before + text + after, 0, { ecmaVersion: 'latest' });
      const node = whole.type === 'ObjectExpression' ? (whole.properties[0] as Property).value : whole;
      const isFunction = node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression';
      if (isFunction && node.end === before.length + text.length) return { node, start: before.length };
    } catch {
      // The other reading may fit.
    }
  }
  return undefined;
}

/** A node and all that are below it. */
export function nodesIn(part: unknown): AnyNode[] {
  if (typeof part !== 'object' || part === null) return [];
  const below = Object.values(part).flatMap(nodesIn);
  return 'type' in part ? [part as AnyNode, ...below] : below;
}
