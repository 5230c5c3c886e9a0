/** Larger input is refused at once. `docs/commands.md` states these. */
export const LIMITS = {
  n: 1000,
  d: 64,
  rounds: 10_000,
  fileBytes: 64 * 2 ** 20,
  nesting: 64,
} as const;
