// The least factor that can be proved of some rounds. A failed attempt at a factor comes with a case
// that has a larger gap, so the search alternates between trying that gap and bisecting.
import { Factor } from '../../../../exact/factor.js';
import { factorAt } from '../../../../exact/formula.js';
import { Rational } from '../../../../exact/rational.js';
import { hasFreeSizes } from '../../../../guard/free-sizes.js';
import { BELOW_ONE, type ClaimOf } from '../../../../proof/claim.js';
import { roundsIn } from '../../../../proof/reading/subject.js';
import { isProved, type Deriver } from '../../../shared/deriver.js';
import type { SolverLemmas } from './enumerating/lemmas.js';

/** A claim about a gap, without its factor. */
export type GapOf = Omit<ClaimOf<'gap'>, 'factor'>;

/** The rules that bound the gap of one round, the cheaper first. */
export const COUNTING_RULES = ['equal views', 'midpoints', 'diameters', 'means', 'subsets', 'zero-one'];

const MOST_BISECTIONS = 10;

/** Where sizes are free there is no least number, and these are tried. */
export const USUAL_FACTORS = ['0', '1/2', '1 - 1/n', '1'];

/** Each way to cut the rounds in two. */
export const cutsOf = (gap: GapOf): [GapOf, GapOf][] =>
  roundsIn(gap)
    .slice(1)
    .map((at) => [
      { ...gap, last: at - 1 },
      { ...gap, first: at, distrusts: false },
    ]);

/** The least factor below 1 that one rule proves, or nearly that. */
async function leastBy(rule: string, gap: GapOf, deriver: Deriver): Promise<Factor | undefined> {
  let [reached, proved] = [Factor.ZERO, Factor.ONE];
  for (let bisections = 0; bisections < MOST_BISECTIONS; bisections++) {
    const attempt = await deriver.by({ ...gap, factor: `${reached}` }, rule);
    if (isProved(attempt)) return reached;
    if (!attempt.gap || !reached.lt(attempt.gap) || !attempt.gap.lt(Factor.ONE)) break;
    reached = attempt.gap;
    const [low, high] = [reached.rational, proved.rational];
    if (bisections === 0 || !low || !high) continue;
    const middle = Factor.of(low.add(high).mul(Rational.HALF));
    const halved = await deriver.by({ ...gap, factor: `${middle}` }, rule);
    if (isProved(halved)) proved = middle;
    else if (halved.gap && middle.lt(halved.gap)) reached = halved.gap;
    else break;
  }
  return proved.lt(Factor.ONE) ? proved : undefined;
}

async function leastAtFixedSize(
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
  const [cut] = cutsOf(gap)
    .filter(([, late]) => !deriver.subject.isLocal(late.first))
    .concat(cutsOf(gap));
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
