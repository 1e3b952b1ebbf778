import { Option, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { pathOf } from '../remote/control-plane.ts';
import { columns, note, print, type OutputOptions } from '../terminal/output.ts';

interface Token {
  readonly id: string;
  readonly name: string;
  readonly hint: string;
  readonly scopes: readonly string[];
  readonly expiresAt: string;
}

const PATH = '/account/tokens';

export function addTokenCommands(program: Command): void {
  const token = program.command('token').description('manage your personal tokens');
  const scope = new Option('--scope <scope>', 'read, also write, or also give access that outlives it');

  token
    .command('create <name>')
    .description('create a personal token, and print it once')
    .addOption(scope.choices(['read', 'write', 'credentials']).default('write'))
    .option('--expires-at <time>', 'when it stops working, within a year; in 90 days unless given')
    .action(create);
  token.command('list').description('list your personal tokens').action(list);
  token
    .command('revoke <id>')
    .description('revoke a personal token')
    .action(async (id: string, options: OutputOptions) => {
      await connect().call('DELETE', PATH + pathOf(id));
      print(options, { id, revoked: true }, `Revoked ${id}.`);
    });
}

async function create(name: string, options: OutputOptions & { scope: string; expiresAt?: string }): Promise<void> {
  const { body, text } = await connect().call<Token & { token: string }>('POST', PATH, {
    body: { name, scopes: [options.scope], expiresAt: options.expiresAt },
  });
  print(options, text, body.token);
  if (!options.json) note(`This token is not shown again. It works until ${body.expiresAt}.`);
}

async function list(options: OutputOptions): Promise<void> {
  const { body, text } = await connect().call<{ items: Token[] }>('GET', PATH);
  const rows = body.items.map(({ id, name, hint, scopes, expiresAt }) => [
    id,
    name,
    `${hint}...`,
    scopes.join(','),
    expiresAt,
  ]);
  print(
    options,
    text,
    rows.length > 0 ? columns([['ID', 'NAME', 'TOKEN', 'SCOPE', 'EXPIRES'], ...rows]) : 'No personal tokens.',
  );
}
