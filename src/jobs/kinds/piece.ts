// Some properties of one piece of a check.
import type { Decision, CheckQuestion } from '../../api/check-pieces.js';
import { decide, piecesOf } from '../../api/decide.js';
import type { JobKind } from '../job.js';

export interface PieceQuestion {
  readonly question: CheckQuestion;
  readonly at: number;
  readonly properties: readonly string[];
}

const piece: JobKind<PieceQuestion, Decision> = ({ question, at, properties }, budget, model) =>
  decide({ ...piecesOf(model, question).pieces[at], properties }, question, budget);

export default piece;
