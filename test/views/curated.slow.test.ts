import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLValidator } from 'fast-xml-parser';
import { replay } from 'helly-check';
import { expect, test } from 'vitest';
import { ROOT, scratch } from '../support/helly.js';

const folder = join(ROOT, 'counterexamples');

test.each(readdirSync(folder).filter((name) => name.endsWith('.json')))('%s can be drawn', async (name) => {
  const [html, svg, itf] = ['html', 'svg', 'itf.json'].map((ending) => join(scratch, `view.${ending}`));
  const isTrace = JSON.parse(readFileSync(join(folder, name), 'utf8')).format === 'helly-trace';
  expect((await replay(join(folder, name), { html, svg, ...(isTrace && { itf }) })).verdict).toBe('confirmed');
  expect(XMLValidator.validate(readFileSync(svg, 'utf8'))).toBe(true);
  expect(readFileSync(svg, 'utf8')).toMatch(/<(line|circle) /);
  expect(readFileSync(html, 'utf8')).not.toMatch(/NaN|\[object /);
  if (isTrace) expect(JSON.parse(readFileSync(itf, 'utf8')).states.length).toBeGreaterThan(0);
});
