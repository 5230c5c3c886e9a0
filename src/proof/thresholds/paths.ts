// Code that asks questions of yes or no is run once for each way in which they can be answered.
import { Unprovable } from '../../guard/free-sizes.js';

/** One way through some code: its questions with their answers, and its result. */
export interface Path<Q, R> {
  readonly answers: readonly { readonly question: Q; readonly answer: boolean }[];
  readonly result: R;
}

/** Questions with one key get one answer. */
export type Decide<Q> = (key: string, question: Q) => boolean;

const MOST_PATHS = 2000;

export function pathsOf<Q, R>(what: string, code: (decide: Decide<Q>) => R): Path<Q, R>[] {
  const paths: Path<Q, R>[] = [];
  const waiting = [new Map<string, Path<Q, R>['answers'][number]>()];
  for (let known = waiting.pop(); known; known = waiting.pop()) {
    if (paths.length === MOST_PATHS) throw new Unprovable(`${what} has more than ${MOST_PATHS} cases`);
    const answers = known;
    const result = code((key, question) => {
      if (!answers.has(key)) {
        waiting.push(new Map(answers).set(key, { question, answer: true }));
        answers.set(key, { question, answer: false });
      }
      return answers.get(key)!.answer;
    });
    paths.push({ answers: [...answers.values()], result });
  }
  return paths;
}
