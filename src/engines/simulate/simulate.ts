import { UsageError } from '../../kernel/errors.js';
import type { RoundsPart } from '../../protocol/rounds/model.js';
import type { Checker } from '../engine.js';

export const simulate: Checker<RoundsPart> = () => {
  throw new UsageError('This model cannot be simulated message by message.');
};
