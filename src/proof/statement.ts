// For which sizes, inputs, schedules and faults a theorem holds, in words.
import { range } from '../exact/combinatorics.js';
import { fixedSize, freeSizesOf, hasFreeSizes } from '../guard/free-sizes.js';
import { sizesText } from '../kernel/words.js';
import { coverage } from '../protocol/rounds/coverage.js';
import { isFixedLength } from '../protocol/rounds/estimate.js';
import type { Subject } from './reading/subject.js';

export function statementOf({ scope, protocol }: Subject, property: string): string {
  const { params, faults, points } = scope;
  const isAgreement = protocol.properties.some(({ name, kind }) => name === property && kind === 'agreement');
  const from = points ? 'these inputs' : 'all inputs in the unit cube';
  const faulty = faults === undefined ? undefined : range(faults);
  const covered = coverage(protocol, { params, faulty }, isAgreement && isFixedLength(params) ? from : undefined);
  if (!hasFreeSizes(params)) return covered;
  return `for ${sizesText(scope, fixedSize(params, 'n'))}, ${covered.slice('for '.length)}`;
}

/** The sizes that are fixed, such as `n=5, f=1, d=2`. */
export function fixedSizesIn({ params }: Subject): string {
  const shown = params.network ? (['n', 'ts', 'ta', 'd'] as const) : (['n', 'f', 'd'] as const);
  return shown.flatMap((size) => (freeSizesOf(params)[size] ? [] : `${size}=${params[size]}`)).join(', ');
}
