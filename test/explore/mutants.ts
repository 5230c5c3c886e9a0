import { processModel } from 'helly-check';

/** A model with part of its protocol replaced. `change` gets the protocol, the parameters and the rule maker. */
export const mutant = (model, change) =>
  processModel({
    ...model,
    protocol(params, rule) {
      const protocol = model.protocol(params, rule);
      return { ...protocol, ...change(protocol, params, rule) };
    },
  });

/** The named rules take their thresholds from the protocol for one fault more. */
export const weakened = (model, ...names) =>
  mutant(model, (protocol, params, rule) => {
    const lax = model.protocol({ ...params, f: params.f + 1, ts: params.ts + 1 }, rule);
    const counterpart = (each) => (names.includes(each.name) ? lax.rules.find(({ name }) => name === each.name) : each);
    return { rules: protocol.rules.map(counterpart) };
  });

export const edited = (model, name, change) =>
  mutant(model, ({ rules }) => ({ rules: rules.map((each) => (each.name === name ? { ...each, ...change } : each)) }));
