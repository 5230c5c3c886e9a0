// For each cell: the job that decides it, and how that job's output is checked and turned into a verdict.
import { readAsked, type BoundOptions } from '../../api/bound.js';
import { skippedNetwork, type LocalCheckOptions } from '../../api/check.js';
import type { Decision } from '../../api/check-pieces.js';
import { conclude, piecesOf, questionOf } from '../../api/decide.js';
import { idleInCheck, requireObeyed, type Reasons } from '../../api/idle-flags.js';
import { replay } from '../../api/replay.js';
import { shownParams, takenBy } from '../../api/resolve-params.js';
import { saveCertificate } from '../../bounds/derive.js';
import { recheck } from '../../bounds/recheck.js';
import type { AskedParams, Setting } from '../../bounds/settings.js';
import { assumptionsOf, problemOf } from '../../bounds/tell/claim.js';
import { sameData } from '../../kernel/data.js';
import { IllegalRun, UsageError } from '../../kernel/errors.js';
import type { Model } from '../../kernel/model.js';
import type { Params } from '../../kernel/params.js';
import { weakest } from '../../kernel/verdict.js';
import type { Job } from '../job.js';
import type { BoundAnswer, BoundQuestion } from '../kinds/bound.js';
import type { SweepCell } from './result.js';

export interface CellPlan<Output = unknown> {
  readonly job: Pick<Job, 'kind' | 'input'>;
  /** What is known of the cell without its job. */
  readonly blank: Pick<SweepCell, 'params' | 'setting'>;
  readonly bound?: CellPlan;
  /** Whether the job ran into a limit. */
  stopped(output: Output): boolean;
  /** Replays or rechecks what the output claims, and saves it in `out`. Throws if it does not hold up. */
  accept(output: Output, out: string): Promise<SweepCell>;
}

async function pageOf(path: string, model?: Model): Promise<string> {
  const html = path.replace(/json$/, 'html');
  const { verdict, reason } = await replay(path, { model, html });
  if (verdict !== 'confirmed') throw new IllegalRun(reason);
  return html;
}

function planBound(setting: Setting, asked: AskedParams): CellPlan<BoundAnswer> {
  return {
    job: { kind: 'bound', input: { setting, asked } satisfies BoundQuestion },
    blank: { params: asked, setting },
    stopped: ({ stopped }) => stopped !== undefined,
    async accept({ params, certificate: sent, scope, stopped }, out) {
      if (stopped !== undefined) return { params: asked, setting, verdict: 'inconclusive', reason: stopped };
      if (!sameData({ ...params, ...asked }, params)) throw new IllegalRun('it is about another instance');
      if (!sent) return { params, setting, verdict: 'no-obstruction', scope };
      const proof = recheck(sent, 'the certificate');
      if ('cases' in proof || proof.setting !== setting || !sameData(proof.params, params)) {
        throw new IllegalRun('its certificate is about another instance');
      }
      const certificate = saveCertificate(sent, out);
      return {
        params,
        setting,
        verdict: 'impossible',
        scope: `there is no ${problemOf(setting, proof.params)}`,
        assumes: assumptionsOf(setting, proof.params),
        certificate,
        page: await pageOf(certificate),
      };
    },
  };
}

/** Throws `UsageError` if the parameters make no sense. */
export async function boundCell(setting: Setting, options: BoundOptions): Promise<CellPlan> {
  const asked = await readAsked(setting, options);
  const faults = asked.f ?? asked.ts!;
  if (asked.n !== undefined && faults >= asked.n) {
    throw new UsageError(`With ${faults} faults among ${asked.n} processes, none would be honest.`);
  }
  return planBound(setting, asked);
}

function matchingBound(model: Model, params: Params): CellPlan | undefined {
  const declared = typeof model.lowerBound === 'function' ? model.lowerBound(params) : model.lowerBound;
  if (!declared) return undefined;
  const { n, f, ts, ta, d, space, network } = params;
  // Checked under one network alone, a hybrid protocol is up against that network's bound.
  const setting = declared.setting === 'hybrid' ? (network ?? 'hybrid') : declared.setting;
  return planBound(setting, {
    n,
    ...(setting === 'hybrid' ? { ts, ta } : { f: setting.endsWith('async') ? ta : f }),
    ...(space ? { space } : { d: takenBy(model).includes('d') ? d : 1 }),
    signatures: declared.signatures ?? false,
  });
}

/** Throws `UsageError` if the parameters make no sense. `onIdle` hears which flags had no effect on the cell. */
export async function modelCell(
  model: Model,
  options: LocalCheckOptions,
  onIdle?: (idle: Reasons) => void,
): Promise<CellPlan<Decision[]>> {
  const question = await questionOf(model, options);
  for (const note of skippedNetwork(model, question)) options.onNote?.(note);
  const params = shownParams(model, question.params);
  return {
    job: { kind: 'check', input: question },
    blank: { params },
    bound: matchingBound(model, question.params),
    stopped: (decisions) => decisions.some(({ stopped }) => stopped !== undefined),
    async accept(decisions, out) {
      const results: NonNullable<SweepCell['results']>[number][] = [];
      const plan = piecesOf(model, question);
      requireObeyed(model.name, plan.pieces, options);
      for (const { story: _, ...result } of conclude(model, plan, decisions, out)) {
        results.push(result.counterexample ? { ...result, page: await pageOf(result.counterexample, model) } : result);
      }
      onIdle?.(idleInCheck(plan.pieces, options, results));
      const verdict = weakest(results.map((result) => result.verdict));
      const { scope, counterexample, page } = results.find((result) => result.verdict === verdict)!;
      return {
        params,
        verdict,
        ...(verdict === 'inconclusive' && { reason: scope }),
        ...(counterexample && { counterexample, page }),
        results,
      };
    },
  };
}
