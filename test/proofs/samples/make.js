// Writes the samples: `npx tsc && node test/proofs/samples/make.js`. Those of a released version must never be written
// again, since they are what holds later releases to it.
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check } from 'helly-check';
import { beside, SAMPLES } from './samples.js';

const out = mkdtempSync(join(tmpdir(), 'helly-'));
for (const [name, [model, options]] of Object.entries(SAMPLES)) {
  const { results } = await check(model, { ...options, saveProof: true, out });
  const unproved = results.find(({ proof }) => !proof);
  if (unproved) throw new Error(`${name} has no proof of ${unproved.property}: ${unproved.scope}`);
  copyFileSync(results[0].proof, beside(`${name}-v1.json`));
}
rmSync(out, { recursive: true });
