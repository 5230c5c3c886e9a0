// How Dotan, Stern and Zohar 2022 begin and end their rounds: Algorithms 3, 4 and 7. A halt message is ("enough", e).
// By default init_node waits for both of its counts, as the proofs of Lemma 3.10 and Theorem 3.4 take it to.
import { haltingRule, type HaltingPart, type Params } from 'helly-check/authoring';

export default function halting(params: Params): HaltingPart {
  const onEitherCount = (estimated: boolean, times: number): boolean => estimated || times >= params.n - params.f;
  return haltingRule(params, {
    // Algorithm 7. Line 8 estimates once there are n-t reports, line 9 sends that, and line 2 leaves the loop.
    announces: 'at once',
    ...(params.variant === 'as-printed' ? { starts: onEitherCount } : { awaits: 'n - f' }),
    // Algorithm 3, lines 16 and 21.
    quorum: 'n - f',
    // Algorithm 4, lines 8 and 9: given n-t termination_times, halt is the t+1'th smallest.
    hears: 'n - f',
    needs: 'f + 1',
    // Algorithm 3, lines 10 and 12: from r = 1, while r < halt.
    accepts: "r' <= r",
    idle: 1,
  });
}
