import { agreement, check, contraction, ModelError, networkModel } from 'helly-check';
import { expect, test } from 'vitest';

const first = { kind: 'first', count: (inDegree) => inDegree - 1 };
const flooding = (quorums) => ({ faults: { kind: 'crash' }, receive: { kind: 'flood', quorums } });

// The plain mean bears no Byzantine node, so a domain that were read as empty would give a false proof.
test.each([
  [{ faults: { kind: 'byzantine', domain: [['0'], ['1']] } }, 'by their positions, from 0 to 3'],
  [{ faults: { kind: 'byzantine', domain: [[4]] } }, 'by their positions'],
  [{ faults: { kind: 'byzantine', domains: [[0, 1]] } }, 'has no field domains'],
  [{ faults: { kind: 'crash', domain: [[0, 1]] }, receive: first }, 'has no field domain'],
  [{ receive: { ...first, kind: 'all' } }, 'has no field count'],
  [{ receive: { kind: 'first' } }, 'give the function `count`'],
  [flooding(() => [['1', '2']]), 'by their positions'],
  [flooding(() => [Math.random() < 1e-9 ? [] : [0, 1, 2]]), 'Math.random'],
  [{ assumes: [] }, 'has no field assumes'],
  [{ properties: [contraction('1/2')] }, 'has no contraction'],
])('a mistaken model on a graph is refused: %#', async (changes, reason) => {
  const model = networkModel({
    name: 'mine',
    protocol: (_, space) => ({
      faults: { kind: 'byzantine' },
      receive: { kind: 'all' },
      update: (r, { own }) => space.mean([own, ...r]),
      properties: [agreement],
      ...changes,
    }),
  });
  const result = check(model, { n: 4 });
  await expect(result).rejects.toThrow(ModelError);
  await expect(result).rejects.toThrow(reason);
});

test.each([
  ['dropping equal values', (r) => [...new Set(r)]],
  ['adopting what two sent', (r, own) => r.map(() => (r[0] === r[1] ? r[0] : own))],
  ['leaving out copies of its own', (r, own) => r.filter((value) => value !== own)],
])('an update that compares values by identity is refused: %s', async (_, kept) => {
  const model = networkModel({
    name: 'mine',
    protocol: ({ f }, space) => ({
      faults: { kind: 'byzantine' },
      receive: { kind: 'all' },
      update: (r, { own }) => space.mean([own, ...space.withoutExtremes(kept(r, own), f)]),
      properties: [agreement],
    }),
  });
  await expect(check(model, { n: 4 })).rejects.toThrow('by identity');
});
