// What the fields of a halting rule may hold.
import { FUNCTION, INTEGER, record, TEXT, worded, z, type Schema } from '../../guard/schema.js';
import { listed } from '../../kernel/words.js';
import { ACCEPTS, type HaltingRule } from './rule.js';

function oneOf(...choices: string[]): Schema {
  const quoted = choices.map((choice) => `"${choice}"`);
  return worded(
    z.enum(choices as [string]),
    ({ field }) => `In a halting rule, ${field} must be ${listed(quoted, 'or')}.`,
  );
}

const count = (schema: Schema): Schema =>
  worded(schema.or(TEXT), 'The counts of a halting rule must be whole numbers, and it needs at least one halt.');

export const HALTING_RULE = record<HaltingRule>('A halting rule', {
  quorum: count(INTEGER),
  needs: count(INTEGER.positive()),
  hears: count(INTEGER.optional()),
  awaits: count(INTEGER.optional()),
  idle: count(INTEGER.nonnegative().optional()),
  starts: worded(FUNCTION.optional(), 'In a halting rule, starts must be a function.'),
  announces: oneOf('after round R', 'at once'),
  accepts: oneOf(...Object.keys(ACCEPTS)),
  counts: oneOf('senders', 'messages').optional(),
  tests: oneOf('at any time', 'after each round').optional(),
  outputs: oneOf('its latest value', 'the value of the named round').optional(),
});
