import type { Command } from 'commander';
import type { ModelListing } from '../../api/list.js';
import { withJson } from '../flags.js';
import { show, showParams, wrapped } from '../terminal.js';

function render({
  name,
  summary,
  source,
  resilience,
  properties,
  parameters,
  defaults,
  variants,
}: ModelListing): string[] {
  const row = (label: string, text: string | undefined): string[] =>
    text ? wrapped(text, `  ${label.padEnd(12)}`) : [];
  return [
    summary ? `${name}: ${summary}` : name,
    ...row('source', source),
    ...row('claimed', resilience),
    ...row('properties', properties.join(', ')),
    ...row('parameters', `${parameters.join(', ')} (by default ${showParams(defaults)})`),
    ...Object.entries(variants).flatMap(([variant, text]) => row('variant', `${variant}: ${text}`)),
    '',
  ];
}

export function register(program: Command): void {
  withJson(program.command('list'))
    .description('the built-in models, with their properties, parameters and resilience')
    .action(async ({ json }: { json?: boolean }) => {
      const { list } = await import('../../api/list.js');
      show(await list(), json, ({ models }) => models.flatMap(render));
    });
}
