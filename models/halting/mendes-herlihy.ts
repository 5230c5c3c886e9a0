// How Mendes and Herlihy 2013, Algorithm 5, leaves the loop of one coordinate. Each coordinate starts afresh.
// The default is what the proof of Lemma 4.16 uses, and differs from the text in three ways. A halt counts once round r'
// is over, where line 13 has r' >= r. H holds one halt for each sender. And |H| is tested while a round is under way.
import { haltingRule, type HaltingPart, type Params } from 'helly-check/authoring';

export const haltingVariants = {
  'same-round': "a halt message counts if r' <= r, even before round r is over",
  'whole-rounds': "a halt message counts if r' <= r, and |H| is tested only between rounds",
  'counted-twice': 'H is a set of messages, so halts of one sender for different rounds all count',
};

export default function halting(params: Params): HaltingPart {
  const { variant } = params;
  const repaired = variant === 'same-round' || variant === 'whole-rounds' ? "r' <= r" : "r' < r";
  return haltingRule(params, {
    // Line 7: RBReceiveWitness.
    quorum: 'n - f',
    // Lines 10 and 11.
    announces: 'after round R',
    // Lines 13 and 14.
    accepts: variant === 'as-printed' ? "r' >= r" : repaired,
    counts: variant === 'counted-twice' ? 'messages' : 'senders',
    // Line 5: while |H| <= t.
    needs: 'f + 1',
    tests: variant === 'whole-rounds' ? 'after each round' : 'at any time',
  });
}
