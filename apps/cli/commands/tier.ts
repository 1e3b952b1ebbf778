import { InvalidArgumentError, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { pathOf } from '../remote/control-plane.ts';
import { columns, print, properties, type OutputOptions } from '../terminal/output.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { commaList } from './options.ts';

type Limits = Readonly<Record<string, number | null>>;

export interface Tier {
  readonly name: string;
  readonly features: Readonly<Record<string, boolean>>;
  readonly limits: Limits;
}

interface ListedTier extends Tier {
  readonly description: string;
  readonly tenants: number;
}

interface Changes extends OutputOptions {
  readonly description?: string;
  readonly enable?: readonly string[];
  readonly disable?: readonly string[];
  readonly set?: Limits;
}

const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB'];
const LIMIT = new RegExp(`^(\\w+)=(?:none|(\\d{1,15})(${BYTE_UNITS.join('|')})?)$`);

export function addTierCommands(program: Command): void {
  const tier = program.command('tier').description('define the features and limits of tenants (operator only)');

  changing(tier.command('create <name>'))
    .description('define a tier')
    .option('--from <tier>', 'the tier that all else is copied from', 'free')
    .action((name: string, options: Changes & { from: string }) =>
      printTier(options, 'POST', '/tiers', { name, from: options.from, ...bodyOf(options) }),
    );
  paged(tier.command('list')).description('list tiers').action(list);
  tier
    .command('show <name>')
    .description('show a tier')
    .action((name: string, options: OutputOptions) => printTier(options, 'GET', pathOf('tiers', name)));
  changing(tier.command('update <name>'))
    .description('change a tier, for all its tenants')
    .action((name: string, options: Changes) => printTier(options, 'PATCH', pathOf('tiers', name), bodyOf(options)));
  tier.command('delete <name>').description('delete a tier that no tenant has').action(remove);
}

/** An amount of what a limit counts, for a person to read. */
export function describeAmount(limit: string, amount: number | null): string {
  if (amount === null) return 'no limit';
  if (!limit.endsWith('Bytes')) return amount.toLocaleString('en');
  const power = BYTE_UNITS.findLastIndex((_, each) => each === 0 || amount >= 1024 ** each);
  return `${Number((amount / 1024 ** power).toFixed(1))} ${BYTE_UNITS[power]}`;
}

export function withheldBy({ features }: Tier): string | undefined {
  return (
    Object.keys(features)
      .filter((name) => !features[name])
      .join(', ') || undefined
  );
}

function changing(command: Command): Command {
  return command
    .option('--description <text>', 'what it is for')
    .option('--enable <features>', 'features to include, such as webhooks,files', commaList)
    .option('--disable <features>', 'features to withhold', commaList)
    .option('--set <limits>', 'limits, such as requestsPerSecond=500,storageBytes=10GiB,users=none', readLimits);
}

function readLimits(text: string, earlier: Limits = {}): Limits {
  const given = commaList(text).map((each) => {
    const [, name, digits, unit = 'B'] = LIMIT.exec(each) ?? [];
    if (name === undefined) throw new InvalidArgumentError('Give NAME=NUMBER, NAME=10GiB or NAME=none.');
    return [name, digits === undefined ? null : Number(digits) * 1024 ** BYTE_UNITS.indexOf(unit)] as const;
  });
  return { ...earlier, ...Object.fromEntries(given) };
}

function bodyOf({ description, enable = [], disable = [], set }: Changes): object {
  const features = Object.fromEntries([...enable, ...disable].map((name) => [name, !disable.includes(name)]));
  return { description, features, limits: set };
}

async function printTier(options: OutputOptions, method: string, path: string, fields?: object): Promise<void> {
  const { body, text } = await connect().call<ListedTier>(method, path, { body: fields });
  const { name, description, tenants } = body;
  const head = properties({ name, description: description || undefined, tenants, without: withheldBy(body) });
  const limits = Object.entries(body.limits).map(([limit, max]) => [limit, describeAmount(limit, max)]);
  print(options, text, `${head}\n\n${columns([['LIMIT', 'MAX'], ...limits])}`);
}

function list(options: ListOptions): Promise<void> {
  return printList<ListedTier>(options, {
    path: '/tiers',
    columns: {
      NAME: (tier) => tier.name,
      TENANTS: (tier) => tier.tenants,
      'REQUESTS/S': (tier) => describeAmount('requestsPerSecond', tier.limits['requestsPerSecond'] ?? null),
      STORAGE: (tier) => describeAmount('storageBytes', tier.limits['storageBytes'] ?? null),
      WITHOUT: withheldBy,
    },
    whenEmpty: 'No tiers.',
  });
}

async function remove(name: string, options: OutputOptions): Promise<void> {
  await connect().call('DELETE', pathOf('tiers', name));
  print(options, { name, deleted: true }, `Deleted ${name}.`);
}
