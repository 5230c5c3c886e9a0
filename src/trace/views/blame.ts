import type { Execution } from '../execute.js';

/**
 * The fewest of the suspects whose values still break the property. `only` gives the last state of the run without the
 * values of the others.
 */
export function offenders(
  { system }: Execution,
  name: string,
  suspects: readonly number[],
  only: (kept: readonly number[]) => unknown,
): readonly number[] {
  const property = system.properties.find((each) => each.name === name)!;
  const breaks = (kept: readonly number[]): boolean => {
    try {
      return !property.holds(only(kept));
    } catch {
      // A property need not be defined on a state that no run reaches.
      return false;
    }
  };
  return suspects.reduceRight((kept, p) => {
    const fewer = kept.filter((q) => q !== p);
    return breaks(fewer) ? fewer : kept;
  }, suspects);
}
