import type { Network } from '../../protocol/networks/network.js';
import type { Split } from '../../protocol/networks/protocol.js';
import type { Standoff } from './propagate.js';
import type { Scene } from './pulls.js';

/** `F = {a}, L = {b}, C = {}, R = {c}`, in the user's names. */
export function showSplit({ graph: { nodes }, protocol }: Network, { F, sides: [L, R], C, links }: Split): string {
  const name = (v: number): string => (/[,{}]/.test(nodes[v]) ? JSON.stringify(nodes[v]) : nodes[v]);
  const sets = Object.entries({ ...(protocol.faults.kind === 'byzantine' && { F }), L, C, R }).map(
    ([letter, set]) => `${letter} = {${set.map(name).join(', ')}}`,
  );
  const cut = `faulty links = {${links.map((link) => link.map(name).join(' → ')).join(', ')}}`;
  return [...sets, ...(protocol.faults.kind === 'links' ? [cut] : [])].join(', ');
}

/** The partition with which a standoff begins. */
export function splitOf(
  { nodes }: Network,
  { byzantine: F, splits: [sides] }: Standoff,
  scenes: readonly Scene[],
): Split {
  const links = scenes.flatMap(({ node, liars }) => liars.filter((v) => !F.includes(v)).map((v) => [v, node] as const));
  return { F, sides, C: nodes.filter((v) => ![F, ...sides].some((set) => set.includes(v))), links };
}
