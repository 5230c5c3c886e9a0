import { checkerFor } from '../../src/engines/checker-for.js';
import { withFreeSizes } from '../../src/guard/free-sizes.js';
import { Budget } from '../../src/kernel/budget.js';

export const freeSizes = (network) => withFreeSizes({ d: 1, network }, { n: 'n', f: 'f', ts: 'f', ta: 'f' });

/** The findings of the prover alone, by property. No instance is checked. */
export async function general(model, { when = 'n > 3f', network = undefined, property = undefined } = {}) {
  const params = freeSizes(network);
  const [part] = model.parts(params);
  const task = { params, when, properties: property ? [property] : part.properties, budget: new Budget() };
  const findings = {};
  for await (const finding of (await checkerFor(part))(part, task)) findings[finding.property] = finding;
  return findings;
}

export const verdictsIn = (findings) =>
  Object.fromEntries(Object.values(findings).map(({ property, verdict }) => [property, verdict]));
