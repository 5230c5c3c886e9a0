// The commands that find a formula, and rates at sizes that are too large to enumerate.
import { fileURLToPath } from 'node:url';
import { group, helly, report } from '../harness.js';

const MAX_SECONDS = 10;

const example = (name: string): string => fileURLToPath(new URL(`../../examples/${name}.js`, import.meta.url));

function expectFormula(command: string, field: 'condition' | 'upper', wanted: string): void {
  const { seconds, megabytes, stdout, status } = helly(`${command} --timeout ${6 * MAX_SECONDS}`);
  const got = stdout ? (JSON.parse(stdout) as Record<string, string | null>)[field] : `exit ${status}`;
  const figures = `${got}, ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  const shown = command.replace(/\S*(?=examples\/)/, '');
  report(shown, figures, `${wanted} in ${MAX_SECONDS} s`, got === wanted && seconds <= MAX_SECONDS);
}

group('resilience', () => {
  expectFormula(`resilience ${example('dolev')}`, 'condition', 'n > 5f');
  expectFormula('resilience mendes-herlihy', 'condition', 'n > (d+2) f');
  expectFormula('resilience vaidya-garg-exact', 'condition', 'n > max(3, d+1) f');
  expectFormula('resilience hybrid-approximate', 'condition', 'n > max(3ts, (d+1) ts + ta)');
  expectFormula('resilience bracha', 'condition', 'n > 3f');
});

group('rates for all sizes', () => {
  expectFormula(`rate ${example('trimmed-mean')} --all-sizes`, 'upper', 'f / (n - 2f)');
  expectFormula('rate validated --all-sizes', 'upper', 'f / n');
  expectFormula('rate hybrid-approximate --all-sizes', 'upper', 'sqrt(7/8)');
});

group('rates at large sizes', () => {
  expectFormula('rate mendes-herlihy --n 101 --f 20', 'upper', '1/2');
  expectFormula('rate validated --n 31 --f 10', 'upper', '10/31');
});
