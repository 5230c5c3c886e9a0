import { UsageError } from '../../kernel/errors.js';
import { malformed, quoted, type GraphDraft, type Reader } from '../draft.js';
import { declaredGraph } from './declared.js';
import { decodeEntities } from './entities.js';
import { Tokens } from './tokens.js';

interface Entry {
  readonly key: string;
  readonly line: number;
  readonly value: string | readonly Entry[];
}

function valueOf(tokens: Tokens, key: string): Entry['value'] {
  if (tokens.take(/\[/y))
    return tokens.nested(() => entries(tokens, () => tokens.take(/\]/y) !== undefined, 'a key or "]"'));
  const text = tokens.enclosed('"', /"/, () => true);
  return text === undefined ? tokens.expect(/[^\s[\]"]+/y, `a value for ${quoted(key)}`) : decodeEntities(text);
}

function entries(tokens: Tokens, done: () => boolean, wanted: string): Entry[] {
  const found: Entry[] = [];
  while (!done()) {
    const { line } = tokens;
    const key = tokens.expect(/[A-Za-z_][\w.]*/y, wanted).toLowerCase();
    found.push({ key, line, value: valueOf(tokens, key) });
  }
  return found;
}

function graphOf(graph: Entry, path: string): GraphDraft {
  const within = ({ key, line, value }: Entry, wanted: string): Entry[] => {
    if (typeof value === 'string') throw malformed(path, line, `expected "[" after ${key}`);
    return value.filter((entry) => entry.key === wanted);
  };
  const field = (owner: Entry, key: string): string | undefined => {
    const [first, second] = within(owner, key);
    if (second) throw malformed(path, second.line, `${key} is given twice in one ${owner.key}`);
    return typeof first?.value === 'string' ? first.value : undefined;
  };
  const isDirected = (owner: Entry, otherwise: boolean): boolean => {
    const flag = field(owner, 'directed');
    if (flag === undefined || flag === '0' || flag === '1') return flag === undefined ? otherwise : flag === '1';
    throw malformed(path, within(owner, 'directed')[0].line, `directed must be 0 or 1, not ${quoted(flag)}`);
  };
  const directed = isDirected(graph, false);
  const nodes = within(graph, 'node').map((node) => ({
    id: field(node, 'id'),
    label: field(node, 'label') ?? field(node, 'name'),
    line: () => node.line,
  }));
  const edges = within(graph, 'edge').map((edge) => ({
    source: field(edge, 'source'),
    target: field(edge, 'target'),
    directed: isDirected(edge, directed),
    line: () => edge.line,
  }));
  return declaredGraph(path, nodes, edges);
}

/** The Graph Modelling Language. A graph is undirected unless it says `directed 1`. */
export const read: Reader = (text, path) => {
  const tokens = new Tokens(text, path, /\s+|#.*/y);
  const graphs = entries(tokens, () => tokens.ended, 'a key').filter(({ key }) => key === 'graph');
  if (graphs.length === 0) throw new UsageError(`${path} is not GML: it has no "graph [".`);
  return graphs.map((graph) => graphOf(graph, path));
};
