// Splits one check among workers. This file hands out its pieces, setups.ts the setups of a message-level
// piece, and pending-jobs.ts keeps the jobs within the check's budget.
//
// A check on several workers asks the same questions in the same order as a check on none. Workers answer
// them ahead of time, on the guess that nothing is broken, and an answer is used only if the guess was
// right. So the number of workers, and the order in which they finish, change neither verdicts nor counterexamples.
import type { Decider, Decision, Piece, CheckQuestion } from '../../api/check-pieces.js';
import { decide, decidePieces } from '../../api/decide.js';
import { delegates } from '../../engines/processes/decide.js';
import type { Budget } from '../../kernel/budget.js';
import { errorOf, type Fingerprint, type Runner } from '../job.js';
import type { PieceQuestion } from '../kinds/piece.js';
import { cancelAll, PendingJobs, type PendingJob } from './pending-jobs.js';
import { bySetups } from './setups.js';

/** A proof of one property owes nothing to the others. A search for counterexamples shares its effort among them. */
const isProvedSingly = ({ part, properties }: Piece, { engine }: CheckQuestion): boolean =>
  part.kind === 'rounds' && (engine === 'auto' || engine === 'prove') && properties.length > 1;

export async function decidePiecesApart(
  pieces: readonly Piece[],
  question: CheckQuestion,
  budget: Budget,
  runner: Runner,
  model: Fingerprint,
): Promise<Decision[]> {
  const jobs = new PendingJobs(runner, model, budget);
  const send = ({ at }: Piece, properties: readonly string[]): PendingJob<Decision> =>
    jobs.send('piece', { question, at, properties } satisfies PieceQuestion);

  async function received(job: PendingJob<Decision>): Promise<Decision> {
    const outcome = await job.outcome;
    if (outcome.status === 'failed' || outcome.status === 'refused') throw errorOf(outcome);
    const decision = outcome.status === 'done' ? outcome.output : { findings: [], stopped: outcome.reason };
    if (decision.stopped === undefined) return decision;
    jobs.checkBudget();
    return { ...decision, stopped: jobs.spent ?? decision.stopped };
  }

  // By piece, the jobs that are sent at once. A message-level piece is split when its turn comes.
  const ahead = pieces.map((piece) => {
    const { part, properties } = piece;
    if (part.kind === 'processes' || properties.length === 0) return [];
    return isProvedSingly(piece, question) ? properties.map((name) => send(piece, [name])) : [send(piece, properties)];
  });

  /** The proofs, if each of the piece's open properties has one or the budget runs out first. */
  async function singleProofs(piece: Piece): Promise<Decision | undefined> {
    const own = piece.properties.map((name) => ahead[piece.at][pieces[piece.at].properties.indexOf(name)]);
    let failed = false;
    const decisions = await Promise.all(
      own.map(async (job) => {
        const decision = await received(job);
        failed ||= decision.findings[0]?.verdict !== 'proved';
        if (failed) cancelAll(own);
        return decision;
      }),
    );
    const findings = decisions.flatMap((decision) => decision.findings);
    if (jobs.spent) return { findings, stopped: jobs.spent };
    return failed ? undefined : { findings };
  }

  /** The piece that it is given lacks the properties that an earlier piece broke. */
  const decider: Decider = async (piece) => {
    const planned = pieces[piece.at];
    cancelAll(ahead.slice(0, piece.at).flat());
    if (piece.part.kind === 'processes') {
      const at = pieces.filter(({ params }) => params === piece.params).indexOf(planned);
      delegates.set(budget, bySetups(jobs, at));
      return decide(piece, question, budget).finally(() => delegates.delete(budget));
    }
    if (isProvedSingly(planned, question)) {
      const proofs = await singleProofs(piece);
      if (proofs) return proofs;
    } else if (piece.properties.length === planned.properties.length) return received(ahead[piece.at][0]);
    // The guess was wrong, so the piece is sent again as it now stands.
    cancelAll(ahead[piece.at]);
    return received(send(piece, piece.properties));
  };

  try {
    return await decidePieces(pieces, question, budget, decider);
  } finally {
    jobs.close();
  }
}
