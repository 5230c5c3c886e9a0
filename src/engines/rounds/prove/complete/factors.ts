// The least factor that can be proved of some rounds. A failed attempt at a factor comes with a case
// that has a larger gap, so the search alternates between trying that gap and bisecting.
import { Factor } from '../../../../exact/factor.js';
import { factorAt } from '../../../../exact/formula.js';
import { Rational } from '../../../../exact/rational.js';
import { hasFreeSizes } from '../../../../guard/free-sizes.js';
import { keyOf } from '../../../../kernel/data.js';
import { cached, cachedAsync } from '../../../../kernel/memo.js';
import { BELOW_ONE, type ClaimOf } from '../../../../proof/claim.js';
import { roundsIn, type Subject } from '../../../../proof/reading/subject.js';
import { isProved, type Deriver } from '../../../shared/deriver.js';
import { USUAL_EFFORT } from '../../../shared/refute.js';
import type { SolverLemmas } from './enumerating/lemmas.js';

/** A claim about a gap, without its factor. */
export type GapOf = Omit<ClaimOf<'gap'>, 'factor'>;

/** The rules that bound the gap of one round, the cheaper first. */
export const COUNTING_RULES = ['equal views', 'midpoints', 'diameters', 'means', 'subsets', 'zero-one'];

const MOST_BISECTIONS = 10;

/** A better factor is welcome but seldom needed, so among more processes than this a try at one gives up early. */
const LARGEST_THOROUGH_N = 16;

/** Where sizes are free there is no least number, and these are tried. */
export const USUAL_FACTORS = ['0', '1/2', '1 - 1/n', '1'];

/** The rounds cut in two, if there are several: after the first and its local steps, or else before those steps. */
export function cutOf(gap: GapOf, subject: Subject): [early: GapOf, late: GapOf] | undefined {
  const later = roundsIn(gap).slice(1);
  const at = later.find((round) => !subject.isLocal(round)) ?? later[0];
  return at === undefined
    ? undefined
    : [
        { ...gap, last: at - 1 },
        { ...gap, first: at, distrusts: false },
      ];
}

/** The least factor below 1 that one rule proves, or nearly that. */
async function leastBy(rule: string, gap: GapOf, deriver: Deriver): Promise<Factor | undefined> {
  const effort = deriver.subject.params.n > LARGEST_THOROUGH_N ? USUAL_EFFORT / 20 : undefined;
  let [reached, proved] = [Factor.ZERO, Factor.ONE];
  for (let bisections = 0; bisections < MOST_BISECTIONS; bisections++) {
    const attempt = await deriver.by({ ...gap, factor: `${reached}` }, rule, undefined, effort);
    if (isProved(attempt)) return reached;
    if (!attempt.gap || !reached.lt(attempt.gap) || !attempt.gap.lt(Factor.ONE)) break;
    reached = attempt.gap;
    const [low, high] = [reached.rational, proved.rational];
    if (bisections === 0 || !low || !high) continue;
    const middle = Factor.of(low.add(high).mul(Rational.HALF));
    const halved = await deriver.by({ ...gap, factor: `${middle}` }, rule, undefined, effort);
    if (isProved(halved)) proved = middle;
    else if (halved.gap && middle.lt(halved.gap)) reached = halved.gap;
    else break;
  }
  return proved.lt(Factor.ONE) ? proved : undefined;
}

async function searchAtFixedSize(
  gap: GapOf,
  enough: Factor | typeof BELOW_ONE,
  deriver: Deriver,
  solver?: SolverLemmas,
): Promise<Factor | undefined> {
  const found: Factor[] = [];
  const least = (): Factor | undefined => found.reduce<Factor | undefined>((a, b) => (a?.le(b) ? a : b), undefined);
  const suffices = (): boolean =>
    found.some((factor) => (enough === BELOW_ONE ? factor.lt(Factor.ONE) : factor.le(enough)));
  for (const rule of COUNTING_RULES) {
    const factor = await leastBy(rule, gap, deriver);
    if (factor) found.push(factor);
    if (suffices()) return least();
  }
  const cut = cutOf(gap, deriver.subject);
  if (cut) {
    const [early, late] = [
      await leastAtFixedSize(cut[0], enough, deriver, solver),
      await leastAtFixedSize(cut[1], enough, deriver, solver),
    ];
    const step = { at: cut[1].first, factors: [`${early}`, `${late}`] };
    const product = early && late && early.mul(late);
    if (product && isProved(await deriver.by({ ...gap, factor: `${product}` }, 'in turn', step))) found.push(product);
  }
  if (found.length === 0 && isProved(await deriver.by({ ...gap, factor: '1' }, 'no wider'))) found.push(Factor.ONE);
  const bySolver = !cut && !suffices() ? await solver?.factorOf(gap, enough) : undefined;
  if (bySolver) found.push(bySolver);
  return least();
}

const searches = new WeakMap<Deriver, Map<string, Factor | undefined>>();

const leastAtFixedSize: typeof searchAtFixedSize = (gap, enough, deriver, solver) =>
  cachedAsync(
    cached(searches, deriver, () => new Map()),
    keyOf([gap, enough]),
    () => searchAtFixedSize(gap, enough, deriver, solver),
  );

/** The least factor that was found, as text. The search stops at the first rule that gives `enough`. */
export async function leastFactor(
  gap: GapOf,
  enough: string,
  deriver: Deriver,
  solver?: SolverLemmas,
): Promise<string | undefined> {
  const { subject } = deriver;
  if (!hasFreeSizes(subject.params)) {
    const target = enough === BELOW_ONE ? enough : factorAt(subject.factor(enough), {})!;
    return (await leastAtFixedSize(gap, target, deriver, solver))?.toString();
  }
  for (const factor of USUAL_FACTORS) if (isProved(await deriver.prove({ ...gap, factor }))) return factor;
  return undefined;
}
