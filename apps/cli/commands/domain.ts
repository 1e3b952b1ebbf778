import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { invocation } from '../terminal/invocation.ts';
import { note, print, properties } from '../terminal/output.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantCommand, tenantFilter, type TenantOptions } from './options.ts';

interface Domain {
  readonly domain: string;
  readonly unicode: string;
  readonly status: string;
  readonly record: { readonly name: string; readonly value: string };
  readonly verifiedAt: string | null;
  readonly tenant?: string;
}

export function addDomainCommands(program: Command): void {
  const domain = program.command('domain').description('serve a tenant at a domain of its own');

  tenantCommand(domain, 'add <domain>')
    .description('claim a domain, and print the DNS record that proves the claim')
    .action((name: string, options: TenantOptions) => printDomain(options, 'POST', [], { domain: name }));
  tenantCommand(domain, 'verify <domain>')
    .description('look for the DNS record, and serve the domain if it is there')
    .action((name: string, options: TenantOptions) => printDomain(options, 'POST', [name, 'verify']));
  paged(domain.command('list').addOption(tenantFilter()))
    .description('list domains; those of all tenants are for the operator')
    .action(list);
  tenantCommand(domain, 'show <domain>')
    .description('show a domain and its DNS record')
    .action((name: string, options: TenantOptions) => printDomain(options, 'GET', [name]));
  tenantCommand(domain, 'remove <domain>').description('give up a domain').action(remove);
}

async function printDomain(options: TenantOptions, method: string, path: string[], fields?: object): Promise<void> {
  const { tenant, json } = options;
  const { body, text } = await connect().call<Domain>(method, tenantPath(tenant, 'domains', ...path), { body: fields });
  const { domain, status, record } = body;
  const unicode = body.unicode === domain ? null : body.unicode;
  print(options, text, properties({ domain, unicode, status, 'TXT name': record.name, 'TXT value': record.value }));
  if (json || body.verifiedAt) return;
  note(`Publish this TXT record, and then run \`${invocation()} domain verify ${domain} --tenant ${tenant}\`.`);
}

function list(options: ListOptions & Partial<TenantOptions>): Promise<void> {
  const { tenant } = options;
  return printList<Domain>(options, {
    path: tenant ? tenantPath(tenant, 'domains') : '/domains',
    columns: {
      DOMAIN: (domain) => domain.domain,
      ...(!tenant && { TENANT: (domain: Domain) => domain.tenant }),
      STATUS: (domain) => domain.status,
      VERIFIED: (domain) => domain.verifiedAt,
    },
    whenEmpty: 'No domains.',
  });
}

async function remove(domain: string, options: TenantOptions): Promise<void> {
  await connect().call('DELETE', tenantPath(options.tenant, 'domains', domain));
  print(options, { domain, removed: true }, `Removed ${domain}.`);
}
