import { InvalidArgumentError } from 'commander';
import { receive, type DownloadOptions } from '../commands/download.ts';
import type { TenantOptions } from '../commands/options.ts';
import { pathOf } from '../remote/control-plane.ts';
import { openDownload } from '../remote/exchange.ts';
import { withRuntime } from '../remote/runtime.ts';

const PASSED_ON = ['where', 'search', 'sort', 'fields', 'limit', 'trash', 'bom'] as const;

export interface ExportOptions
  extends TenantOptions, DownloadOptions, Partial<Record<(typeof PASSED_ON)[number], string | boolean>> {
  readonly format?: string;
  readonly filter?: readonly [string, string][];
}

export async function exportModel(model: string, options: ExportOptions): Promise<void> {
  const { output, filter = [] } = options;
  const format =
    options.format ??
    /\.(csv|jsonl|xlsx|parquet)$/i.exec(output ?? '')?.[1]?.toLowerCase() ??
    (options.json && !output ? 'jsonl' : 'csv');
  if (output === undefined && process.stdout.isTTY && /^(xlsx|parquet)$/.test(format)) {
    throw new Error(`${format} is not text. Write it to a file, with --output.`);
  }
  const query = new URLSearchParams([['format', format], ...filter]);
  for (const name of PASSED_ON) if (options[name] !== undefined) query.append(name, String(options[name]));
  await withRuntime(options.tenant, 'terrace export', async (runtime) =>
    receive(options, await openDownload(...(await runtime('GET', pathOf('export', model), { query })))),
  );
}

export function filterPair(text: string, earlier: readonly [string, string][] = []): [string, string][] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('It is not a filter such as total__gte=100.');
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
}
