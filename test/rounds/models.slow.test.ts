import { describe, test } from 'vitest';
import { AT_RESILIENCE, expectProved, expectViolatedBelow } from './resilience.js';

describe.each(AT_RESILIENCE)('%s %j', (model, options, resilience) => {
  test.each([
    [1, 3],
    [2, 2],
    [2, 3],
  ])('at f=%i, d=%i is proved at its resilience and violated one process below', async (f, d) => {
    const instance = { ...options, f, d, n: resilience(f, d) };
    await expectProved(model, instance);
    await expectViolatedBelow(model, instance);
  });
});
