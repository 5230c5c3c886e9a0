import { HALTING, NO_EARLY_STOP } from '../../protocol/halting/rule.js';

/** What it means that each property of a halting rule is proved. */
export const HALTING_CLAIMS: Readonly<Record<string, string>> = {
  [NO_EARLY_STOP]: 'every output has had the rounds of the smallest honest estimate, whatever the estimates',
  [HALTING]:
    'every honest process stops if its updates are defined and its estimate is at least 1, whatever the faulty halts',
};
