import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { temporaryFolder } from '../../test/support/index.ts';
import { seededPicker } from '../harness/statistics.ts';

export const ORDER_SCHEMA = `
model Order {
  id       Int      @id @default(autoincrement())
  customer String   @length(max: 80)
  email    String   @email
  total    Decimal  @db.Decimal(10, 2)
  quantity Int      @range(min: 1)
  paid     Boolean
  placedAt DateTime
  note     String?
}`;

export const COLUMNS = ['id', 'customer', 'email', 'total', 'quantity', 'paid', 'placedAt', 'note'] as const;
export const AUDIT_COLUMNS = [
  'model',
  'record_id',
  'action',
  'actor_type',
  'actor_id',
  'request_id',
  'address',
  'after',
];

type Order = Record<(typeof COLUMNS)[number], string | number | boolean | null>;

const LINES_AT_ONCE = 1000;
const SOME_ID = '01890a5d-ac96-774b-bcce-b302099a8057';

/** Paths of CSV files. `orders` has a header, and `entries` holds what the audit log says of their creation. */
export async function writeOrders(rows: number): Promise<{ orders: string; entries: string }> {
  const folder = temporaryFolder();
  const [orders, entries] = [join(folder, 'orders.csv'), join(folder, 'entries.csv')];
  const orderCells = (order: Order): unknown[] => COLUMNS.map((name) => order[name]);
  const entryCells = (order: Order): unknown[] => [
    'Order',
    order.id,
    'create',
    'service',
    SOME_ID,
    SOME_ID,
    '127.0.0.1',
    JSON.stringify(order),
  ];
  await pipeline(linesOf(rows, orderCells, `${COLUMNS.join(',')}\n`), createWriteStream(orders));
  await pipeline(linesOf(rows, entryCells), createWriteStream(entries));
  return { orders, entries };
}

function* linesOf(rows: number, cellsOf: (order: Order) => unknown[], header = ''): Generator<string> {
  const pick = seededPicker(9);
  let text = header;
  for (let id = 1; id <= rows; id++) {
    const person = pick(100_000);
    const order = {
      id,
      customer: `Customer ${person}`,
      email: `customer${person}@example.com`,
      total: (pick(100_000) / 100).toFixed(2),
      quantity: pick(20) + 1,
      paid: pick(2) === 0,
      placedAt: new Date(Date.UTC(2025, 0, 1) + pick(31_536_000) * 1000).toISOString(),
      note: pick(4) === 0 ? 'Ring twice, then leave it at the door' : null,
    };
    text += `${cellsOf(order).map(cellText).join(',')}\n`;
    if (id % LINES_AT_ONCE !== 0 && id < rows) continue;
    yield text;
    text = '';
  }
}

function cellText(value: unknown): string {
  if (typeof value !== 'string') return value === null ? '' : JSON.stringify(value);
  return /[",]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}
