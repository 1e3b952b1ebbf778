export const ANY_RISK = ['slow', 'breaking', 'destructive'];

/** Enough for a deploy to work online: with a trigger, a backfill in batches and a concurrent index build. */
export const BALLAST = { rows: 12_000, tag: 'ballast', amount: 7 };

export interface Row {
  readonly id: number;
  /** Names the record. It is not unique, so that PostgreSQL does not hide a write that is made twice. */
  readonly tag: string;
  /** Names the last write to it. */
  readonly mark: string;
  /** The slug of the tenant that it belongs in. */
  readonly home: string;
  /** Counts its updates. */
  readonly amount: number | string;
  readonly [backfilled: `extra${number}`]: number | null;
}

/** Each revision converts the field that clients increment, and swaps a backfilled, indexed field for another. */
export function schemaAt(revision: number): string {
  return `
model Entry {
  id     Int    @id @default(autoincrement())
  tag    String
  mark   String
  home   String
  amount ${revision % 2 === 0 ? 'Int' : 'BigInt'} @default(0)
  extra${revision} Int? @backfill(id + ${revision})

  @@index([extra${revision}])
  @@check(amount >= 0)
  @@allow("all", auth() != null)
  @@emit(created, updated, deleted)
}`;
}
