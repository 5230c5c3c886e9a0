// A round-level protocol in R^d with free sizes: a proof for all that meet the condition, or else the
// reason why there is none. A counterexample has a fixed size, so `api/all-sizes.ts` looks for that.
import type { GeneralPart } from '../../../protocol/rounds/euclidean/model.js';
import { Subject } from '../../../proof/reading/subject.js';
import { isProved } from '../../shared/deriver.js';
import type { Checker } from '../../shared/task.js';
import { findingOf, noEvidence } from '../../shared/verdict.js';
import { notesOn } from '../caveats.js';
import { Prover } from '../prove/complete/prove.js';
import { obstacleOf, theoremShown } from '../prove/complete/words.js';

const checkGeneral: Checker<GeneralPart> = async function* ({ protocol, rule }, task) {
  const { params, when, saveProof } = task;
  const subject = new Subject({ params, when }, protocol, rule);
  const prover = new Prover(subject, task.budget);
  const notes = notesOn(protocol);
  for (const property of task.properties) {
    const { attempt, deriver } = await prover.prove(property);
    if (isProved(attempt)) {
      const shown = theoremShown(subject, property, deriver.stepsBehind(attempt));
      yield await deriver.findingFor(attempt, shown, { notes, saveProof });
    } else {
      const finding = findingOf(property, noEvidence(obstacleOf(subject, attempt)), { notes });
      yield { ...finding, ...(attempt.sizes && { suspects: [attempt.sizes] }) };
    }
  }
};

export default checkGeneral;
