// This folder proves that no protocol exists (`helly bound`), and decides the conditions on graphs
// (`helly graph`). docs/bounds.md is its manual.
//
// - `settings.ts` says what the adversary and the protocol may do in each setting.
// - `scope.ts` reads the formulas of a certificate for all sizes.
// - `search/` looks for an impossibility argument, and writes it down as a certificate.
// - `certificate.ts` is the form of a certificate, and `parse.ts` reads a saved one.
// - `check/` checks a certificate. A verdict trusts it, and nothing of the search.
// - `tell/` puts a checked certificate into words.
// - `conditions/` stands apart: it decides whether a directed graph meets a condition for
//   consensus.
//
// This file joins the search to the checker, and `recheck.ts` joins the reader to it.
import { prettyJson, saveNew } from '../files/save.js';
import type { Budget } from '../kernel/budget.js';
import { LIMITS } from '../kernel/limits.js';
import type { AnyCertificate, Certificate } from './certificate.js';
import { checkCertificate } from './check/certificate.js';
import { searchReduction } from './search/reduction.js';
import { searchScenarios, type BoundSearch } from './search/scenarios.js';
import type { AskedParams, Setting } from './settings.js';

/** Searches for an impossibility proof. One that is found has passed the checker. */
export async function derive(setting: Setting, asked: AskedParams, budget: Budget): Promise<BoundSearch<Certificate>> {
  const search = await (setting === 'cycle'
    ? searchReduction({ n: Math.min(Math.max(3, asked.f! + 1), LIMITS.n), ...asked }, budget)
    : searchScenarios(setting, asked, budget));
  if (search.certificate) checkCertificate(search.certificate);
  return search;
}

/** Saves a certificate under a name that tells what it is, and returns the path. */
export function saveCertificate(certificate: AnyCertificate, folder: string): string {
  const { setting, params } = certificate;
  const sizes = (['n', 'f', 'ts', 'ta', 'd'] as const).flatMap((name) =>
    name in params ? `${name}${params[name]}` : [],
  );
  const stem = [
    'bound',
    setting,
    'cases' in certificate && 'all-sizes',
    ...sizes,
    params.space?.kind,
    params.signatures && 'signatures',
  ];
  return saveNew(folder, stem.filter(Boolean).join('-'), `${prettyJson(certificate)}\n`);
}
