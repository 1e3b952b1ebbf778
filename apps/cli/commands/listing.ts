import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import type { Call } from '../remote/control-plane.ts';
import type { Answer } from '../remote/exchange.ts';
import { columns, note, print, type Cell, type OutputOptions } from '../terminal/output.ts';

export interface ListOptions extends OutputOptions {
  readonly limit: string;
  readonly cursor?: string;
}

/** A library's record as it arrives: its times are text. */
export type AsJson<Row> = { readonly [Name in keyof Row]: Date extends Row[Name] ? string | null : Row[Name] };

interface Page<Item> {
  readonly items: Item[];
  readonly nextCursor: string | null;
}

interface Listing<Item> {
  readonly path: string;
  /** For a list that is not the control plane's. */
  readonly get?: (path: string, query: Call['query']) => Promise<Answer<Page<Item>>>;
  readonly filters?: Readonly<Record<string, string | undefined>>;
  /** By heading. */
  readonly columns: Readonly<Record<string, (item: Item) => Cell>>;
  readonly whenEmpty: string;
}

export function paged(command: Command): Command {
  return command
    .option('--limit <count>', 'how many to show, up to 1000', '50')
    .option('--cursor <cursor>', 'continue an earlier list');
}

export async function printList<Item>(options: ListOptions, listing: Listing<Item>): Promise<void> {
  const query = { ...listing.filters, limit: options.limit, cursor: options.cursor };
  const { body, text } = await (listing.get?.(listing.path, query) ??
    connect().call<Page<Item>>('GET', listing.path, { query }));
  const rows = body.items.map((item) => Object.values(listing.columns).map((cell) => cell(item)));
  print(options, text, rows.length > 0 ? columns([Object.keys(listing.columns), ...rows]) : listing.whenEmpty);
  if (body.nextCursor && !options.json) note(`There are more: add --cursor=${body.nextCursor}`);
}
