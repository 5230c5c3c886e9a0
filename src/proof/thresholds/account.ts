// What was read of a model, in words: how its processes start, and which thresholds let them move on. A saved proof
// holds these lines, so that a reader sees what it is about, and replay can say where a model has changed.
import { showFormula } from '../../exact/show-formula.js';
import { sealedKey } from '../../guard/seal.js';
import { cached } from '../../kernel/memo.js';
import { listed } from '../../kernel/words.js';
import { showData } from '../../protocol/processes/narrate.js';
import type { NamedRule } from '../../protocol/processes/spec.js';
import type { Group, Move, Sent } from './automaton.js';
import type { Threshold } from './process.js';
import type { Role, Topic } from './vocabulary.js';

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

const showRole = (role: Role, roles: readonly Role[]): string =>
  role !== 'anonymous' ? `process ${role}` : roles.length > 1 ? 'any other process' : 'any process';

/** `vote#2(yes or no)` is a vote with the tag 2 and one of these values. */
function showMessage({ type, tag }: Topic, values: readonly unknown[]): string {
  const shownValues = values.every((value) => value === null) ? '' : `(${distinct(values.map(showData)).join(' or ')})`;
  return `${type}${tag === undefined ? '' : `#${showData(tag)}`}${shownValues}`;
}

const showSent = (sent: readonly Sent[]): string => listed(sent.map(({ topic, value }) => showMessage(topic, [value])));

function showThreshold({ topic, messages, sizes }: Threshold, roles: readonly Role[]): string {
  const senders = distinct(messages.map(({ sender }) => sender));
  const named = senders.map((sender) => showRole(sender, roles));
  const among = senders.length === roles.length ? '' : ` (counting ${listed(named) || 'nobody'})`;
  const values = messages.map(({ value }) => value);
  return `${showMessage(topic, values)} from ${showFormula(sizes[0])}${among}`;
}

function showMove({ rule, from, to, needs }: Move, roles: readonly Role[]): string {
  const keyOf = ({ topic, value }: Sent): string => sealedKey([topic.key, value]);
  const sent = to.sent.filter((each) => !from.sent.map(keyOf).includes(keyOf(each)));
  const deeds = [
    ...(sent.length > 0 ? [`broadcasts ${showSent(sent)}`] : []),
    ...(sealedKey(to.state) === sealedKey(from.state) ? [] : [`sets its state to ${showData(to.state)}`]),
    ...(from.output === undefined && to.output !== undefined ? [`outputs ${showData(to.output)}`] : []),
  ];
  const when = needs.length > 0 ? `on ${listed(needs.map((each) => showThreshold(each, roles)))}` : 'unprompted';
  return `${when}, the rule '${rule.name}' ${listed(deeds) || 'changes nothing'}`;
}

/** One line for each distinct start and move. A line names the processes that it is about, unless it is about all. */
export function accountOf(groups: readonly Group[], rules: readonly NamedRule[]): string[] {
  const roles = distinct(groups.map(({ role }) => role));
  const nameOf = ({ role, input }: Group): string =>
    `${showRole(role, roles)}${input === null ? '' : ` with input ${showData(input)}`}`;
  const running = groups.filter(({ automata }) => automata.length > 0);
  const everyone = distinct(running.map(nameOf));
  const doers = new Map<string, string[]>();
  const note = (line: string, group: Group): unknown => cached(doers, line, () => []).push(nameOf(group));
  for (const group of running) if (group.sent.length > 0) note(`the start broadcasts ${showSent(group.sent)}`, group);
  for (const rule of rules) {
    for (const group of running) {
      const moves = group.automata.flatMap((each) => each.moves).filter((move) => move.rule === rule);
      for (const line of moves.map((move) => showMove(move, roles)).sort()) note(line, group);
    }
  }
  const liar = groups.find(({ automata }) => automata.length === 0);
  return [
    `the processes are ${listed(everyone)}`,
    liar ? `a faulty one may send ${showSent(liar.sent) || 'nothing'}` : 'a faulty one may crash',
    ...[...doers].map(([line, names]) =>
      distinct(names).length === everyone.length ? line : `at ${listed(distinct(names), 'or')}, ${line}`,
    ),
  ];
}
