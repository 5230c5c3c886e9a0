// How Π_AA ends. Ghinea, Liu-Zhang and Wattenhofer 2023, §5.
// By default a party tests line 8 even while it waits for Π_AA-it, as the proofs of Lemmas 5.21 and 5.24 take it to.
// With line 8 under the "upon" of line 6, a party can wait for ever in an iteration that the others never join.
import { haltingRule, type HaltingPart, type Params } from 'helly-check/authoring';

export default function halting(params: Params): HaltingPart {
  const { variant } = params;
  return haltingRule(params, {
    // Line 6: Π_oBC gives an output.
    quorum: 'n - ts',
    // Line 7.
    announces: 'after round R',
    // Line 8.
    needs: 'ts + 1',
    accepts: "r' < r",
    tests: variant === 'as-printed' ? 'after each round' : 'at any time',
    // Lines 9 and 10.
    outputs: 'the value of the named round',
  });
}
