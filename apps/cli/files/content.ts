import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import type { FileView } from '#files';
import { downloading, receive, type DownloadOptions } from '../commands/download.ts';
import { tenantCommand, wholeNumber, type TenantOptions } from '../commands/options.ts';
import { pathOf } from '../remote/control-plane.ts';
import { openDownload, readAnswer, searchOf } from '../remote/exchange.ts';
import { withRuntime } from '../remote/runtime.ts';
import { counted, note, print } from '../terminal/output.ts';
import { describeProgress, withProgress } from '../terminal/progress.ts';
import { PURPOSE, request } from './request.ts';

const TRANSFORM = ['width', 'height', 'fit', 'position', 'crop', 'format', 'quality'] as const;

type Transform = Partial<Record<(typeof TRANSFORM)[number], string | number>>;
type UploadOptions = TenantOptions & { name?: string; folder?: string; tags?: string; field?: string };
type LinkOptions = TenantOptions & Transform & { expiresIn?: number; download?: true; direct?: true };

export function addContentCommands(file: Command): void {
  tenantCommand(file, 'upload <path>')
    .description('upload a file, and print the id to write to a File field')
    .option('--name <name>', 'instead of the name that it has here')
    .option('--folder <folder>', 'such as invoices/2026')
    .option('--tags <tags>', 'separated by commas')
    .option('--field <field>', 'check it against the rules of this field, such as Post.cover')
    .action(upload);

  downloading(transforming(tenantCommand(file, 'download <id>')))
    .description('download a file, or a resized, cropped or converted image')
    .action(download);

  transforming(tenantCommand(file, 'link <id>'))
    .description('print a URL that works without a token until it expires')
    .option('--expires-in <seconds>', 'an hour unless given', wholeNumber)
    .option('--download', 'have a browser save the file rather than show it')
    .option('--direct', 'lead straight to S3, if that is the store')
    .action(link);
}

function transforming(command: Command): Command {
  return command
    .option('--width <pixels>', 'resize an image', wholeNumber)
    .option('--height <pixels>', 'likewise', wholeNumber)
    .option('--fit <fit>', 'with both: cover, contain, inside or fill')
    .option('--position <position>', 'what cover keeps: center, top, right, bottom, left or attention')
    .option('--crop <left,top,width,height>', 'cut this out first')
    .option('--format <format>', 'jpeg, png, webp or avif')
    .option('--quality <percent>', 'from 1 to 100', wholeNumber);
}

function transformOf(options: Transform): Transform {
  return Object.fromEntries(TRANSFORM.map((name) => [name, options[name]]));
}

async function upload(path: string, options: UploadOptions): Promise<void> {
  const { tenant, name = basename(path), folder, tags, field } = options;
  const handle = await open(path);
  try {
    const found = await handle.stat();
    if (found.isDirectory()) throw new Error(`${path} is a folder. Upload its files one by one.`);
    const { body, text } = await withRuntime(tenant, PURPOSE, (runtime) =>
      withProgress(`Uploading ${path}`, async (report) => {
        const content = handle.createReadStream({ autoClose: false });
        // A pipe has no size, and is sent in chunks.
        const headers: Record<string, string> = found.isFile() ? { 'content-length': String(found.size) } : {};
        const timer = setInterval(
          () => report(describeProgress({ message: 'sending', done: content.bytesRead, total: found.size })),
          200,
        );
        try {
          const query = searchOf({ name, folder, tags, field });
          return await readAnswer<FileView>(...(await runtime('POST', '/files', { query, headers, body: content })));
        } finally {
          clearInterval(timer);
        }
      }),
    );
    print(options, text, body.id);
    if (options.json) return;
    note(
      `Uploaded ${counted(body.size, 'byte')} of ${body.type}. It is deleted at ${body.expiresAt}, unless a record holds it.`,
    );
  } finally {
    await handle.close();
  }
}

function download(id: string, options: TenantOptions & DownloadOptions & Transform): Promise<void> {
  const [path, query] = [pathOf('files', id, 'content'), searchOf(transformOf(options))];
  return withRuntime(options.tenant, PURPOSE, async (runtime) =>
    receive(options, await openDownload(...(await runtime('GET', path, { query })))),
  );
}

async function link(id: string, options: LinkOptions): Promise<void> {
  const { tenant, expiresIn, download: asDownload, direct } = options;
  const { body, text } = await request<{ url: string }>(tenant, 'POST', pathOf('files', id, 'links'), {
    body: { ...transformOf(options), expiresIn, download: asDownload, direct },
  });
  print(options, text, body.url);
}
