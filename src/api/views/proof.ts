// A confirmed proof as a story, and as a page.
import { statementOf } from '../../proof/statement.js';
import type { ConfirmedProof } from '../confirm-proof.js';

export const proofStory = ({ derivations }: ConfirmedProof): string[] =>
  derivations.flatMap(({ theorems, subject }) =>
    theorems.map(({ property }) => `${property} holds ${statementOf(subject, property)}.`),
  );
