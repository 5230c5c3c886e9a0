// Runs a model's function on opaque values. No stand-in object can see `p === 41` or `list.length > 40`, so the
// function's own text is interpreted, with the variables that it captured.
//
// The language is JavaScript without effects: expressions, `const`, `if`, `for ... of` and `return`. So a callback's result depends on
// its arguments alone, and one call can stand for any number of equal ones. Anything else is refused, with its line.
import type { AnyNode, Function as FunctionNode, Pattern } from 'acorn';
import type { Relation } from '../../exact/formula.js';
import { unprovable } from '../../guard/free-sizes.js';
import { capturedBy, type Code } from '../../guard/inspect.js';
import { placeWithin } from '../../guard/place.js';
import { nodesIn, syntaxOf } from '../../guard/syntax.js';
import { cached } from '../../kernel/memo.js';
import { callBuiltIn, fieldOf, GLOBALS, isBuiltIn } from './built-ins.js';
import { aware, compared, isAware, isNothing, Opaque, plain, primitive, same, truth } from './opaque.js';
import { Unfollowed, type Callable, type Returned } from './opaque.js';

/** A function of the model, whose text starts at the position `start` of what was parsed. */
interface Source {
  readonly code: Code;
  readonly start: number;
}

interface Environment {
  readonly source: Source;
  readonly variables: Map<string, unknown>;
  readonly outer?: Environment;
}

type Node<T extends AnyNode['type']> = Extract<AnyNode, { type: T }>;

/** A variable hides an outer one from the start of its scope, and cannot be read before its declaration. */
const UNDECLARED = Symbol('undeclared');

function namesBoundBy(node: AnyNode | null): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => namesBoundBy(id));
    case 'AssignmentPattern':
      return namesBoundBy(node.left);
    case 'ArrayPattern':
      return node.elements.flatMap(namesBoundBy);
    case 'ObjectPattern':
      return node.properties.flatMap((item) => namesBoundBy(item.type === 'Property' ? item.value : item));
    case 'RestElement':
      return namesBoundBy(node.argument);
    default:
      return [];
  }
}

/** A scope for whatever these parameters or statements declare. */
function inner(outer: Environment, declaring: readonly AnyNode[] = []): Environment {
  const variables = new Map(declaring.flatMap(namesBoundBy).map((name) => [name, UNDECLARED]));
  return { source: outer.source, variables, outer };
}

/** What a statement gives if it does not return. */
const GOES_ON = Symbol('goes on');

/** What a statement gives if it ends a turn of a loop. */
const CONTINUES = Symbol('continues');

/** What the rest of a chain gives, after a `?.` that found nothing. */
const CUT_SHORT = Symbol('cut short');

const ON_PRIMITIVES: Readonly<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

function unsupported(construct: string): never {
  const advice = 'write it with const, if, for ... of, return and the methods every, some, filter and map';
  throw new Unfollowed(`it has ${construct} in code that sees processes or counts`, advice);
}

/** `ForOfStatement` is "a for of statement". */
const kindOf = ({ type }: AnyNode): string =>
  `${/^[AEIOU]/.test(type) ? 'an' : 'a'}${type.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)}`;

function binary(operator: string, left: unknown, right: unknown): unknown {
  if (operator === '!==' || operator === '!=') return !binary(operator.replace('!', '='), left, right);
  if (operator === '==' && (isNothing(left) || isNothing(right))) return isNothing(left) && isNothing(right);
  if (operator === '===') return same(left, right);
  if (!Object.hasOwn(ON_PRIMITIVES, operator)) unsupported(`the operator ${operator}`);
  const opaque = [left, right].find((side) => side instanceof Opaque);
  if (!opaque) return ON_PRIMITIVES[operator](primitive(left) as number, primitive(right) as number);
  return /[<>]/.test(operator) ? compared(left, operator as Relation, right) : opaque.compute(operator, left, right);
}

function unary(operator: string, value: unknown): unknown {
  if (operator === '!') return !truth(value);
  if (operator === 'void') return undefined;
  if (operator === 'typeof') return typeof plain(value);
  return operator === '-' ? -(primitive(value) as number) : unsupported(`the operator ${operator}`);
}

/** Such a declaration holds even where it is not reached, and so could hide a variable unseen. */
const isHoisted = (node: AnyNode): boolean =>
  node.type === 'FunctionDeclaration' ||
  node.type === 'ClassDeclaration' ||
  (node.type === 'VariableDeclaration' && node.kind === 'var');

export class Interpreter {
  private readonly functions = new WeakMap<object, Callable>();

  /** Throws `Unprovable` where the code cannot be followed, and passes on what the code itself throws. */
  call(code: unknown, args: readonly unknown[], receiver?: unknown): unknown {
    if (typeof code !== 'function') throw new TypeError('it calls what is not a function');
    if (isAware(code)) return code(...args);
    if (isBuiltIn(code)) return callBuiltIn(code, receiver, args, (callback, given) => this.call(callback, given));
    return cached(this.functions, code, () => this.read(code as Code))(...args);
  }

  private read(code: Code): Callable {
    if (!process.features.inspector) throw new Unfollowed('this build of Node has no inspector to read it with');
    const { node, start } = syntaxOf(code) ?? unsupported(`a call of ${code.name || 'a built-in function'}`);
    const outer = { source: { code, start }, variables: capturedBy(code) };
    const hoisted = nodesIn(node).find(isHoisted);
    if (hoisted) this.at(hoisted, outer, () => unsupported('var, or a declaration of a function or a class'));
    return this.closure(node, outer);
  }

  private closure(node: FunctionNode, outer: Environment): Callable {
    if (node.async || node.generator) unsupported('an async function or a generator');
    const named = inner(outer);
    const closure = aware((...args: unknown[]): unknown => {
      const local = inner(named, node.params);
      for (const [at, pattern] of node.params.entries()) this.bind(pattern, args[at], local);
      const result = this.run(node.body, local);
      return result === GOES_ON ? undefined : result;
    });
    if (node.id) named.variables.set(node.id.name, closure);
    return closure;
  }

  /** Gives a refusal the line of the innermost node. */
  private at<T>(node: AnyNode, { source }: Environment, step: () => T): T {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof Unfollowed)) throw error;
      throw unprovable(error.message, placeWithin(source.code, node.start - source.start), error.advice);
    }
  }

  private bind(pattern: Pattern, value: unknown, local: Environment): void {
    this.at(pattern, local, () => {
      if (pattern.type === 'Identifier') local.variables.set(pattern.name, value);
      else if (pattern.type === 'AssignmentPattern')
        this.bind(pattern.left, value === undefined ? this.run(pattern.right, local) : value, local);
      else if (pattern.type === 'ArrayPattern') {
        const list = value instanceof Opaque ? value.toList() : [...(plain(value) as unknown[])];
        for (const [at, item] of pattern.elements.entries()) if (item) this.bind(item, fieldOf(list, at), local);
      } else if (pattern.type === 'ObjectPattern') {
        for (const item of pattern.properties) {
          if (item.type !== 'Property') unsupported(kindOf(item));
          this.bind(item.value, fieldOf(value, this.keyOf(item.key, item.computed, local)), local);
        }
      } else unsupported(kindOf(pattern));
    });
  }

  private keyOf(key: AnyNode, isComputed: boolean, local: Environment): unknown {
    return !isComputed && key.type === 'Identifier' ? key.name : this.run(key, local);
  }

  /** The value of an expression, or what a statement returns. */
  private run(node: AnyNode, local: Environment): unknown {
    return this.at(node, local, () => this.step(node, local));
  }

  private step(node: AnyNode, local: Environment): unknown {
    const run = (part: AnyNode): unknown => this.run(part, local);
    switch (node.type) {
      case 'BlockStatement':
        return this.block(node.body, inner(local, node.body));
      case 'ReturnStatement':
        return node.argument ? run(node.argument) : undefined;
      case 'IfStatement': {
        const branch = truth(run(node.test)) ? node.consequent : node.alternate;
        return branch ? run(branch) : GOES_ON;
      }
      case 'VariableDeclaration':
        if (node.kind !== 'const' && node.kind !== 'let') unsupported(node.kind);
        for (const { id, init } of node.declarations) this.bind(id, init ? run(init) : undefined, local);
        return GOES_ON;
      case 'ForOfStatement':
        return this.loop(node, local);
      case 'EmptyStatement':
        return GOES_ON;
      case 'ContinueStatement':
        return CONTINUES;
      case 'ExpressionStatement':
        run(node.expression);
        return GOES_ON;
      case 'Literal':
        return node.regex ? unsupported('a regular expression') : node.value;
      case 'TemplateLiteral': {
        const values = node.expressions.map((part) => `${plain(run(part))}`);
        return node.quasis.map(({ value }, at) => value.cooked + (values[at] ?? '')).join('');
      }
      case 'Identifier':
        return this.variable(node.name, local);
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return this.closure(node, local);
      case 'ArrayExpression':
        return this.list(node, local);
      case 'ObjectExpression':
        return Object.fromEntries(node.properties.map((item) => this.entry(item, local)));
      case 'UnaryExpression':
        return unary(node.operator, run(node.argument));
      case 'BinaryExpression':
        return binary(node.operator, run(node.left), run(node.right));
      case 'LogicalExpression': {
        const left = run(node.left);
        const goesOn = node.operator === '??' ? isNothing(left) : truth(left) === (node.operator === '&&');
        return goesOn ? run(node.right) : left;
      }
      case 'ConditionalExpression':
        return run(truth(run(node.test)) ? node.consequent : node.alternate);
      case 'SequenceExpression':
        return node.expressions.map(run).at(-1);
      case 'ChainExpression': {
        const value = run(node.expression);
        return value === CUT_SHORT ? undefined : value;
      }
      case 'MemberExpression':
        return this.member(node, run(node.object), local);
      case 'CallExpression':
        return this.invocation(node, local);
      case 'NewExpression': {
        if (run(node.callee) !== Set) unsupported('new of anything but a Set');
        const [items] = node.arguments.map(run);
        return items instanceof Opaque ? items.toSet() : new Set([...((plain(items) ?? []) as [])].map(primitive));
      }
      default:
        return unsupported(kindOf(node));
    }
  }

  private block(statements: readonly AnyNode[], local: Environment): unknown {
    for (const statement of statements) {
      const result = this.run(statement, local);
      if (result !== GOES_ON) return result;
    }
    return GOES_ON;
  }

  private loop({ left, right, body }: Node<'ForOfStatement'>, local: Environment): unknown {
    if (left.type !== 'VariableDeclaration') unsupported('an assignment');
    const turn = (item: unknown): Returned | undefined => {
      const own = inner(local, [left]);
      this.bind(left.declarations[0].id, item, own);
      const value = this.run(body, own);
      return value === GOES_ON || value === CONTINUES ? undefined : { value };
    };
    const items = this.run(right, inner(local, [left]));
    let returned = items instanceof Opaque ? items.loop(turn) : undefined;
    for (const item of items instanceof Opaque ? [] : (plain(items) as unknown[])) returned ??= turn(item);
    return returned ? returned.value : GOES_ON;
  }

  private variable(name: string, local: Environment | undefined): unknown {
    // Each function has its own `arguments`, which hide any that it seems to capture.
    if (!local || name === 'arguments') return GLOBALS.has(name) ? GLOBALS.get(name) : unsupported(`the name ${name}`);
    if (!local.variables.has(name)) return this.variable(name, local.outer);
    const value = local.variables.get(name);
    if (value === UNDECLARED) throw new Unfollowed(`it reads ${name} before its declaration`);
    return value;
  }

  private list({ elements }: Node<'ArrayExpression'>, local: Environment): unknown {
    const items: unknown[] = [];
    for (const element of elements) {
      if (!element) unsupported('a list with a hole');
      const isSpread = element.type === 'SpreadElement';
      const value = this.run(isSpread ? element.argument : element, local);
      if (isSpread && value instanceof Opaque && elements.length === 1) return value.toList();
      items.push(...(isSpread ? (plain(value) as unknown[]) : [plain(value)]));
    }
    return items;
  }

  private entry(item: Node<'Property' | 'SpreadElement'>, local: Environment): [unknown, unknown] {
    if (item.type !== 'Property') unsupported(kindOf(item));
    return [primitive(this.keyOf(item.key, item.computed, local)), plain(this.run(item.value, local))];
  }

  private member(node: Node<'MemberExpression'>, holder: unknown, local: Environment): unknown {
    if (holder === CUT_SHORT || (node.optional && isNothing(holder))) return CUT_SHORT;
    return fieldOf(holder, this.keyOf(node.property, node.computed, local));
  }

  private invocation({ callee, optional, arguments: args }: Node<'CallExpression'>, local: Environment): unknown {
    const receiver = callee.type === 'MemberExpression' ? this.run(callee.object, local) : undefined;
    const code = callee.type === 'MemberExpression' ? this.member(callee, receiver, local) : this.run(callee, local);
    if (code === CUT_SHORT || (optional && isNothing(code))) return CUT_SHORT;
    const values = args.flatMap((arg) =>
      arg.type === 'SpreadElement' ? [...(plain(this.run(arg.argument, local)) as [])] : [this.run(arg, local)],
    );
    return this.call(code, values, receiver);
  }
}
