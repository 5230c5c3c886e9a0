// Each field of a protocol is used, or refused with its name. The schemas say what a field may hold, and the functions
// after them which fields go together.
import {
  ANY,
  COUNT,
  depending,
  FUNCTION,
  insist,
  LIST,
  omissible,
  onlyFields,
  record,
  requireValid,
  TEXT,
  worded,
  z,
  type Fields,
  type Schema,
} from '../../guard/schema.js';
import { isRecord } from '../../kernel/data.js';
import type { Assumption } from '../../kernel/verdict.js';
import type { CountedProtocol } from './formulas.js';
import type { MessageType, NamedRule, ProcessSymmetry, Protocol, Service } from './spec.js';

/** The message types for whose tags a rule fires, if it fires once for each. */
export const typesOf = (rule: NamedRule): readonly string[] => [rule.each ?? []].flat();

const CALLBACK = omissible(FUNCTION);
const FLAG = omissible(z.literal(true).describe('true or false'));

const listOf = (item: Schema): Schema => omissible(z.array(item).describe('a list'));

/** Any falsy value counts as absent. */
const ifGiven = (schema: Schema): Schema => depending((value) => (value ? schema : ANY));

const oneOf = (choices: [string, ...string[]], noun: string): Schema =>
  worded(z.enum(choices).optional(), ({ owner, value }) => `${owner} has an unknown ${noun}, ${value}.`);

const SERVICE = record<Service>('A service', { reads: LIST, answers: FUNCTION, owes: FUNCTION, private: FLAG });
const DELAYS = onlyFields('A reliable broadcast', ['honest', 'faulty']);

const MESSAGE_TYPE = record<MessageType>('A type of message', {
  lies: omissible(LIST.or(FUNCTION).describe('a list or a function')),
  tags: omissible(z.union([z.literal('processes'), LIST, FUNCTION]).describe("'processes', a list or a function")),
  senders: omissible(LIST),
  reliable: depending((value) => (isRecord(value) ? DELAYS : FLAG)).describe('true or false or an object'),
  repeats: FLAG,
  service: ifGiven(SERVICE),
  read: CALLBACK,
});

/** Only the object's own fields are types of message. */
const MESSAGE_TYPES = z
  .custom<object>(isRecord)
  .transform((types) => ({ ...types }))
  .pipe(z.record(MESSAGE_TYPE))
  .describe('an object');

const RULE = record<NamedRule>('A rule', {
  upon: FUNCTION,
  run: FUNCTION,
  after: ANY,
  each: omissible(TEXT.or(LIST).describe('a string or a list')),
  perProcess: FLAG,
  optional: FLAG,
  name: TEXT,
});

const SYMMETRY = record<ProcessSymmetry>('A symmetry', {
  processes: omissible(LIST.or(z.literal('all')).describe("a list or 'all'")),
  except: omissible(z.array(COUNT).describe('a list')),
  owned: CALLBACK,
  values: omissible(LIST),
});

const ASSUMPTION = record<Omit<Assumption, 'checkedFor'>>('An assumption', {
  name: TEXT,
  statement: TEXT,
  checkedBy: omissible(TEXT),
  source: omissible(TEXT),
});

export const PROTOCOL_FIELDS: Fields<Protocol> = {
  messages: omissible(MESSAGE_TYPES),
  properties: ANY,
  network: oneOf(['async', 'fifo', 'sync', 'lockstep'], 'network'),
  loopback: oneOf(['network', 'instant'], 'loopback'),
  faults: oneOf(['byzantine', 'crash'], 'kind of fault'),
  placements: CALLBACK,
  allows: CALLBACK,
  inputs: CALLBACK,
  wrongInputs: CALLBACK,
  readInput: CALLBACK,
  initial: CALLBACK,
  start: CALLBACK,
  on: CALLBACK,
  rules: listOf(RULE),
  round: CALLBACK,
  rounds: omissible(COUNT),
  observe: CALLBACK,
  horizon: omissible(COUNT),
  symmetry: ifGiven(SYMMETRY),
  covers: omissible(TEXT),
  bound: omissible(TEXT),
  assumes: listOf(ASSUMPTION),
  unmet: omissible(TEXT),
};

const PROTOCOL = record('A protocol', PROTOCOL_FIELDS);

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

/** Blames a field unless `holds`. The fault continues a sentence that starts with the model's name. */
type Demand = (holds: unknown, field: string, fault: string) => void;

/** Lock step has its own handler, and none of what needs time to pass within a round. */
function requireNetwork(protocol: Protocol, demand: Demand): void {
  const { network, loopback, round, rounds, on, rules = [], messages } = protocol;
  if (network !== 'lockstep') {
    demand(!round, 'round', "has a round handler, which needs the network 'lockstep'");
    demand(!rounds, 'rounds', "has rounds, which needs the network 'lockstep'");
    return;
  }
  const types = Object.values(messages);
  demand(round && Number.isInteger(rounds), 'network', 'runs in lock step, so it needs round and rounds');
  demand(
    !on && rules.length === 0 && types.every(({ service, repeats }) => !service && !repeats),
    'network',
    'runs in lock step, so it can have no rules, handler, service or repeating message',
  );
  const oneRound = 'runs in lock step, where every message takes one round';
  demand(loopback !== 'instant', 'loopback', `${oneRound}, so its loopback cannot be instant`);
  const isSlow = ({ reliable }: MessageType): boolean =>
    typeof reliable === 'object' && reliable !== null && Math.max(reliable.honest, reliable.faulty) > 1;
  demand(!types.some(isSlow), 'reliable', `${oneRound}, so reliable can give no longer bounds`);
}

function requireType(name: string, { messages, on }: Protocol, n: number, demand: Demand): void {
  const { repeats, reliable, service, senders, lies, read, tags } = messages[name];
  const delays = reliable && reliable !== true ? [reliable.honest, reliable.faulty] : [];
  demand(
    delays.every((delay) => Number.isInteger(delay) && delay > 0),
    'reliable',
    `must bound the reliable broadcast of ${name} by whole numbers of Δ, at least 1`,
  );
  const kinds = [repeats, reliable, service].filter(Boolean);
  demand(kinds.length <= 1, name, `may make ${name} only one of repeating, reliable and a service`);
  demand(!repeats || on, 'repeats', `says that ${name} repeats, so it needs on, which alone can read it`);
  const isProcess = (p: number): boolean => isCount(p) && p < n;
  demand((senders || []).every(isProcess), 'senders', `must list processes below ${n} as the senders of ${name}`);
  if (!service) return;
  const unused = { senders, read, lies: typeof lies === 'function' || lies?.length, tags };
  for (const [field, given] of Object.entries(unused))
    demand(!given, field, `has a service send ${name}, which can then have no ${field}`);
  for (const other of service.reads) {
    demand(Object.hasOwn(messages, other), 'reads', `reads ${other}, which is not among its messages`);
    const isAllowed = other === name || !messages[other].service;
    demand(isAllowed, 'reads', `lets the service ${name} read another service, ${other}`);
  }
}

function requireRule(rule: NamedRule & { after?: number }, { messages }: Protocol, demand: Demand): void {
  const { name, each, perProcess, after = 0 } = rule;
  for (const type of typesOf(rule)) {
    demand(Object.hasOwn(messages, type), 'each', `reads ${type}, which is not among its messages`);
    demand(!messages[type].repeats, 'each', `makes the rule ${name} fire for each tag of ${type}, which repeats`);
  }
  if (each !== undefined) {
    demand(typesOf(rule).length > 0, 'each', `gives the rule ${name} no type in each`);
    demand(!perProcess, 'perProcess', `makes the rule ${name} fire both for each tag and for each process`);
  }
  demand(isCount(after), 'after', `makes the rule ${name} wait for something other than a whole number of Δ`);
}

/** Throws `ModelError` unless every field of a protocol for n processes is understood, and can have its effect. */
export function requireWellFormed(model: string, protocol: CountedProtocol, n: number): void {
  requireValid(PROTOCOL, protocol, model);
  const demand: Demand = (holds, field, fault) => insist(Boolean(holds), field, `${model} ${fault}.`);
  const { messages, rules, observe, initial, symmetry } = protocol;
  demand(messages, 'messages', 'declares no messages');
  requireNetwork(protocol, demand);
  for (const type of Object.keys(messages)) requireType(type, protocol, n, demand);
  for (const rule of rules || []) requireRule(rule, protocol, demand);
  demand(!observe || initial, 'observe', 'has observe, but without initial it keeps no state to show');
  demand(!symmetry?.owned || symmetry.processes, 'owned', 'has a symmetry with owned, which needs processes');
  demand(!symmetry?.except || symmetry.processes, 'except', 'has a symmetry with except, which needs processes');
}
