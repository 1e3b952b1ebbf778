import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { counted, print, type OutputOptions } from '../terminal/output.ts';

export function addResealCommand(program: Command): void {
  program
    .command('reseal')
    .description('seal under TERRACE_SECRET all that is sealed under TERRACE_FALLBACK_SECRET')
    .option('--status', 'only say whether anything still needs the fallback')
    .action((options: OutputOptions & { status?: true }) => (options.status ? status(options) : reseal(options)));
}

async function status(options: OutputOptions): Promise<void> {
  const { body, text } = await connect().call<{ hasFallback: boolean; needsFallback: boolean }>('GET', '/reseal');
  const settled = `Everything is sealed under TERRACE_SECRET${body.hasFallback ? ', and a fallback is set' : ''}.`;
  print(options, text, body.needsFallback ? 'Stored values still need TERRACE_FALLBACK_SECRET. Reseal them.' : settled);
}

async function reseal(options: OutputOptions): Promise<void> {
  const { body, text } = await connect().call<{ resealed: number; unreadable: number; examples: string[] }>(
    'POST',
    '/reseal',
    {
      doing: 'Resealing',
    },
  );
  const lost = `Neither secret opens ${counted(body.unreadable, 'value')}, such as: ${body.examples.join(', ')}.`;
  print(options, text, `Resealed ${counted(body.resealed, 'value')}.${body.unreadable > 0 ? `\n${lost}` : ''}`);
}
