import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { UsageError } from '../../kernel/errors.js';
import { LIMITS } from '../../kernel/limits.js';
import { lineAt, malformed, quoted, type GraphDraft, type Reader } from '../draft.js';
import { declaredGraph, type DeclaredEdge, type DeclaredNode } from './declared.js';
import { decodeEntities } from './entities.js';

/** Attributes are under `@name`, text under `#text`, and child elements under their names. */
type Element = Readonly<Record<string | symbol, unknown>>;

const children = (element: Element, name: string): Element[] =>
  ((element[name] ?? []) as unknown[]).map((child) =>
    typeof child === 'object' ? (child as Element) : { '#text': child },
  );

const textAt = (element: Element | undefined, key: string): string | undefined =>
  typeof element?.[key] === 'string' ? decodeEntities(element[key]) : undefined;

const brief = (message: string): string => message.replace(/\s+/g, ' ').replace(/\.$/, '').slice(0, 120);

function parse(text: string, path: string): Element {
  const valid = XMLValidator.validate(text.trimStart());
  if (valid !== true) {
    const { msg, line } = valid.err;
    // The validator reports several unclosed elements as a list, on line 1.
    if (msg.startsWith("Invalid '["))
      throw malformed(path, lineAt(text, text.trimEnd().length), 'the file ends inside an element');
    const skipped = lineAt(text, text.length - text.trimStart().length) - 1;
    throw malformed(path, line + skipped, `this is not well-formed XML (${brief(msg)})`);
  }
  try {
    return new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      removeNSPrefix: true,
      parseTagValue: false,
      processEntities: false,
      captureMetaData: true,
      maxNestedTags: LIMITS.nesting,
      isArray: (_name, _path, _leaf, isAttribute) => !isAttribute,
    }).parse(text) as Element;
  } catch (error) {
    throw new UsageError(`${path} cannot be read as XML (${brief((error as Error).message)}).`);
  }
}

/** The label that NetworkX, igraph and Gephi keep under a key, or that yEd draws. */
function labelOf(node: Element, labelKeys: readonly (string | undefined)[]): string | undefined {
  const data = children(node, 'data');
  const keyed = labelKeys.flatMap((key) => data.filter((each) => textAt(each, '@key') === key));
  const shapes = data.flatMap((each) =>
    ['ShapeNode', 'GenericNode', 'SVGNode', 'ImageNode'].flatMap((name) => children(each, name)),
  );
  return textAt(keyed[0] ?? shapes.flatMap((shape) => children(shape, 'NodeLabel'))[0], '#text');
}

/** GraphML. The nodes of a nested graph belong to the graph around it. */
export const read: Reader = (text, path) => {
  const [root] = children(parse(text, path), 'graphml');
  if (!root) throw new UsageError(`${path} is XML but not GraphML: it has no <graphml> element.`);
  const lineOf = (element: Element, parent = root): number => {
    const startOf = (each: Element): number | undefined =>
      (each[XMLParser.getMetaDataSymbol() as symbol] as { startIndex?: number } | undefined)?.startIndex;
    return lineAt(text, startOf(element) ?? startOf(parent) ?? 0);
  };
  const labelKeys = ['label', 'name'].flatMap((wanted) =>
    children(root, 'key')
      .filter((key) => textAt(key, '@attr.name')?.toLowerCase() === wanted)
      .map((key) => textAt(key, '@id')),
  );
  const choice = (
    element: Element,
    name: string,
    yes: readonly string[],
    no: readonly string[],
  ): boolean | undefined => {
    const value = textAt(element, `@${name}`);
    if (value === undefined || [...yes, ...no].includes(value))
      return value === undefined ? value : yes.includes(value);
    throw malformed(path, lineOf(element), `${name} must be "${yes[0]}" or "${no[0]}", not ${quoted(value)}`);
  };

  function graphOf(top: Element): GraphDraft {
    const nodes: DeclaredNode[] = [];
    const edges: DeclaredEdge[] = [];
    const groups: string[] = [];
    const collect = (graph: Element, inherited?: boolean): void => {
      const byDefault = choice(graph, 'edgedefault', ['directed'], ['undirected']) ?? inherited;
      const [hyperedge] = children(graph, 'hyperedge');
      if (hyperedge) throw malformed(path, lineOf(hyperedge, graph), 'a network has no hyperedges');
      for (const node of children(graph, 'node')) {
        const id = textAt(node, '@id');
        if (id !== undefined && children(node, 'graph').length > 0) groups.push(id);
        nodes.push({ id, label: labelOf(node, labelKeys), line: () => lineOf(node, graph) });
        for (const inner of children(node, 'graph')) collect(inner, byDefault);
      }
      for (const edge of children(graph, 'edge')) {
        const directed = choice(edge, 'directed', ['true', '1'], ['false', '0']) ?? byDefault;
        if (directed === undefined)
          throw malformed(path, lineOf(graph), 'the graph needs edgedefault="directed" or "undirected"');
        edges.push({
          source: textAt(edge, '@source'),
          target: textAt(edge, '@target'),
          directed,
          line: () => lineOf(edge, graph),
        });
      }
    };
    collect(top);
    // A node that only frames other nodes would be isolated, and every condition would fail on it.
    const ends = new Set(edges.flatMap(({ source, target }) => [source, target]));
    const frames = new Set<string | undefined>(groups.filter((id) => !ends.has(id)));
    const draft = declaredGraph(
      path,
      nodes.filter(({ id }) => !frames.has(id)),
      edges,
    );
    if (frames.size > 0) draft.note(`left out nodes that only group others, such as ${quoted([...frames][0]!)}`);
    return draft;
  }

  const graphs = children(root, 'graph');
  if (graphs.length === 0) throw malformed(path, lineOf(root), 'there is no <graph> element');
  return graphs.map(graphOf);
};
