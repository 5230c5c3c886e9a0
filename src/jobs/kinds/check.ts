// A whole check. Its runs come back as they were found, and whoever asked replays them.
import type { Decision, CheckQuestion } from '../../api/check-pieces.js';
import { decidePieces, piecesOf } from '../../api/decide.js';
import type { JobKind } from '../job.js';

const check: JobKind<CheckQuestion, Decision[]> = (question, budget, model) =>
  decidePieces(piecesOf(model, question).pieces, question, budget);

export default check;
