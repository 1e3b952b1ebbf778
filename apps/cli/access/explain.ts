import { Argument, Option, type Command } from 'commander';
import { stringify } from 'lossless-json';
import { commaList, jsonValue, tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print } from '../terminal/output.ts';
import { explanationText, readExplanation } from './explanation-text.ts';

interface ExplainOptions extends TenantOptions {
  readonly data?: unknown;
  readonly user?: string;
  readonly service?: true;
  readonly as?: object;
  readonly roles?: readonly string[];
  readonly claims?: unknown;
  readonly sql?: true;
}

const MADE_UP = ['as', 'roles', 'claims'];

export function addExplainCommand(program: Command): void {
  tenantCommand(program, 'explain')
    .description('show whether the policies allow an action, and why; anonymous unless told otherwise')
    .addArgument(new Argument('<action>', 'what to judge').choices(['read', 'create', 'update', 'delete']))
    .argument('<model>', 'the name of the model')
    .argument('[id...]', 'a stored record; a composite id is several arguments')
    .option('--data <json>', "a proposed record, or with an id an update's changes", jsonValue)
    .addOption(new Option('--user <id>', 'as a stored user').conflicts(['service', ...MADE_UP]))
    .addOption(new Option('--service', 'as a service key').conflicts(MADE_UP))
    .option('--as <json>', 'as a made-up user, such as {"id":"u1","allow":["post.read"]}', jsonValue)
    .option('--roles <roles>', 'as a made-up user with these roles', commaList)
    .option('--claims <json>', 'as a made-up user with these claims', jsonValue)
    .option('--sql', 'show the SQL too')
    .action(explain);
}

async function explain(action: string, model: string, id: string[], options: ExplainOptions): Promise<void> {
  const { text } = await connect().call('POST', tenantPath(options.tenant, 'explain'), {
    body: { principal: principalIn(options), action, model, id: id.length > 0 ? id : undefined, data: options.data },
  });
  const explanation = readExplanation(text);
  const { text: sql, values = [] } = explanation.sql;
  const statement = ['', sql, ...values.map((value, index) => `-- $${index + 1} = ${stringify(value)}`)];
  print(options, text, [explanationText(explanation), ...(options.sql ? statement : [])].join('\n'));
}

function principalIn({ user, service, as, roles, claims }: ExplainOptions): object {
  if (user !== undefined) return { kind: 'stored', id: user };
  if (as || roles || claims) return { roles, claims, ...as, kind: 'user' };
  return { kind: service ? 'service' : 'anonymous' };
}
