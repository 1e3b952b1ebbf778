import type { Command } from 'commander';
import type { FileGroup, FileView, Swept } from '#files';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { commaList, tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { pathOf, tenantPath } from '../remote/control-plane.ts';
import type { Answer } from '../remote/exchange.ts';
import { counted, describeActor, print, properties } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';
import { addContentCommands } from './content.ts';
import { request } from './request.ts';

type Listed = TenantOptions & ListOptions & { under?: string };
type Filtered = Listed & { folder?: string; tags?: string; type?: string; search?: string; unattached?: true };
type Changes = TenantOptions & { name?: string; folder?: string; tags?: string[] };

export function addFileCommands(program: Command): void {
  const file = program.command('file').description("upload, download and organise a tenant's files");
  const listing = (name: string): Command =>
    paged(tenantCommand(file, name)).option('--under <folder>', 'only in this folder, at any depth');
  addContentCommands(file);

  listing('list')
    .description('list files, newest first')
    .option('--folder <folder>', 'only directly in this folder')
    .option('--tags <tags>', 'only with all of these, separated by commas')
    .option('--type <type>', 'such as image/png or image/*')
    .option('--search <text>', 'only with this in the name')
    .option('--unattached', 'only those that no record has taken')
    .action(list);

  for (const kind of ['folders', 'tags']) {
    listing(kind)
      .description(`list ${kind}, with the files in each`)
      .action((options: Listed) => listGroups(kind, options));
  }

  tenantCommand(file, 'show <id>')
    .description('describe a file')
    .action(async (id: string, options: TenantOptions) =>
      show(options, await request(options.tenant, 'GET', pathOf('files', id))),
    );

  tenantCommand(file, 'update <id>')
    .description('rename, move or tag a file')
    .option('--name <name>', 'its new name')
    .option('--folder <folder>', 'its new folder; empty for the top')
    .option('--tags <tags>', 'all of its tags, separated by commas', commaList)
    .action(update);

  tenantCommand(file, 'delete <id>').description('delete a file that no record holds').action(remove);

  tenantCommand(file, 'sweep')
    .description('look for files that no record holds, and delete those whose time is up')
    .option('--immediate', 'delete them all now, uploads under way included')
    .option('--yes', 'do that without asking')
    .action(sweep);
}

function list(options: Filtered): Promise<void> {
  const { tenant, under, folder, tags, type, search, unattached } = options;
  return printList<FileView>(options, {
    path: '/files',
    get: (path, query) => request(tenant, 'GET', path, { query }),
    filters: { under, folder, tags, type, search, attached: unattached && 'false' },
    columns: {
      ID: ({ id }) => id,
      NAME: ({ name }) => name,
      FOLDER: (file) => file.folder || null,
      TYPE: (file) => file.type,
      BYTES: ({ size }) => size,
      CREATED: ({ createdAt }) => createdAt,
    },
    whenEmpty: 'No files.',
  });
}

function listGroups(kind: string, options: Listed): Promise<void> {
  return printList<FileGroup>(options, {
    path: `/files/${kind}`,
    get: (path, query) => request(options.tenant, 'GET', path, { query }),
    filters: { under: options.under },
    columns: { NAME: ({ name }) => name, FILES: ({ files }) => files, BYTES: ({ size }) => size },
    whenEmpty: `No ${kind}.`,
  });
}

function show(options: TenantOptions, { body, text }: Answer<FileView>): void {
  const { folder, tags, uploader } = body;
  const shown = {
    folder: folder || null,
    tags: tags.join(', ') || null,
    uploader: uploader && describeActor(uploader),
  };
  print(options, text, properties({ ...body, ...shown }));
}

async function update(id: string, options: Changes): Promise<void> {
  const { tenant, name, folder, tags } = options;
  show(options, await request(tenant, 'PATCH', pathOf('files', id), { body: { name, folder, tags } }));
}

async function remove(id: string, options: TenantOptions): Promise<void> {
  const { text } = await request(options.tenant, 'DELETE', pathOf('files', id));
  print(options, text, `Deleted ${id}.`);
}

async function sweep(options: TenantOptions & { immediate?: true; yes?: true }): Promise<void> {
  const { tenant, immediate, yes } = options;
  if (immediate && !yes) {
    await confirm(`This destroys every file of ${tenant} that no record holds.`, 'Nothing was deleted.');
  }
  const { body, text } = await connect().call<Swept>('POST', tenantPath(tenant, 'files', 'sweep'), {
    body: { immediate },
    doing: 'Sweeping',
  });
  const found = `Found ${counted(body.orphaned, 'new orphan')}.`;
  const deleted = `Deleted ${counted(body.deleted, 'file')} and ${counted(body.strays, 'stray object')}.`;
  print(options, text, `${found} ${deleted} ${tenant} stores ${counted(body.bytes, 'byte')}.`);
}
