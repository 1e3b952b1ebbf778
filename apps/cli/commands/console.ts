import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { Refusal } from '../terminal/failure.ts';
import { note, print, type OutputOptions } from '../terminal/output.ts';

interface Link {
  readonly url: string;
  readonly expiresAt: string | null;
}

export function addConsoleCommand(program: Command): void {
  program
    .command('console')
    .description("print the console's address; for the operator, a link that signs one browser in")
    .action(printLink);
}

async function printLink(options: OutputOptions): Promise<void> {
  const control = connect();
  const link = await control.call<Link>('POST', '/session/links').then(
    ({ body }) => body,
    (error: unknown): Link => {
      // An account signs in at the page, as itself.
      if (error instanceof Refusal && error.problem.code === 'forbidden') return { url: control.url, expiresAt: null };
      throw error;
    },
  );
  print(options, link, link.url);
  if (link.expiresAt !== null) note('Open it within 10 minutes. It works once, and signs you in as the operator.');
}
