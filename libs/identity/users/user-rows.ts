import { v7 as uuid } from 'uuid';
import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import { lockName } from '#sql';
import { enforceQuota } from '#tiers';
import type { Realm, Unit } from '../realm.ts';

export const USER_ID = /^\w[\w.:@|+-]{0,127}$/;

export interface UserRow {
  readonly id: string;
  /** Lower case. Null for someone whose provider vouched for no address. */
  readonly email: string | null;
  readonly emailVerified: boolean;
  readonly passwordHash: string | null;
  readonly roles: readonly string[];
  /** JSON text, so that no digit is lost. */
  readonly claims: string;
  readonly disabled: boolean;
  /** Rises when the user is signed out everywhere. A sign-in that began under a lower one cannot finish. */
  readonly epoch: number;
  /** Sealed. It is only being set up while `totpStep` is null. */
  readonly totpSecret: string | null;
  /** The time step of the last code accepted. */
  readonly totpStep: number | null;
  /** Hashes. */
  readonly recoveryCodes: readonly string[];
  readonly createdAt: Date;
  readonly lastLoginAt: Date | null;
}

export type UserChanges = Partial<UserRow>;

const COLUMN_OF: Readonly<Record<keyof UserRow, string>> = {
  id: 'id',
  email: 'email',
  emailVerified: 'email_verified',
  passwordHash: 'password_hash',
  roles: 'roles',
  claims: 'claims',
  disabled: 'disabled',
  epoch: 'epoch',
  totpSecret: 'totp_secret',
  totpStep: 'totp_step',
  recoveryCodes: 'recovery_codes',
  createdAt: 'created_at',
  lastLoginAt: 'last_login_at',
};

/** Selects a `UserRow` from the users table under the alias `u`. */
export const USER_COLUMNS = Object.entries(COLUMN_OF)
  .map(([field, column]) => `u.${column}${field === 'claims' ? '::text' : ''} AS "${field}"`)
  .join(', ');

export type UserKey = { readonly id: string } | { readonly email: string };

export function findUser(unit: Unit, key: UserKey): Promise<UserRow | undefined> {
  return selectUser(unit, key, '');
}

export function lockUser(unit: Unit, key: UserKey): Promise<UserRow | undefined> {
  return selectUser(unit, key, 'FOR UPDATE');
}

/** Undefined when the id or the address is taken. */
export async function insertUser(unit: Unit, fields: UserChanges): Promise<UserRow | undefined> {
  const { database, tables } = unit;
  // Before the address is looked at, so that the refusal does not tell whether it is taken.
  await reservePlace(unit);
  const { columns, values } = assignments({ ...fields, id: fields.id ?? uuid() });
  const [user] = await database.query<UserRow>({
    text: `INSERT INTO ${tables.users} AS u (${columns.join(', ')})
           VALUES (${columns.map((_, index) => `$${index + 1}`).join(', ')})
           ON CONFLICT DO NOTHING RETURNING ${USER_COLUMNS}`,
    values,
  });
  return user;
}

/** The caller holds the lock on `user`. Fields that are undefined stay as they are. */
export async function updateUser(unit: Unit, user: UserRow, changes: UserChanges): Promise<UserRow> {
  const { columns, values } = assignments(changes);
  if (columns.length === 0) return user;
  try {
    const [updated = user] = await unit.database.query<UserRow>({
      text: `UPDATE ${unit.tables.users} u SET ${columns.map((column, index) => `${column} = $${index + 2}`).join(', ')}
              WHERE id = $1 RETURNING ${USER_COLUMNS}`,
      values: [user.id, ...values],
    });
    return updated;
  } catch (error) {
    throw isDatabaseError(error) && error.code === '23505' ? alreadyTaken(unit.realm, 'email') : error;
  }
}

export function alreadyTaken({ member }: Realm, field: 'id' | 'email'): Problem {
  const message = `Another ${member} has this ${field === 'id' ? 'id' : 'e-mail address'}.`;
  return new Problem('already_exists', message, { errors: [{ field, code: 'unique', message }] });
}

/** The lock lasts until the transaction ends, so sign-ups that come together cannot pass the quota. */
async function reservePlace({ realm: { id, tier }, database, tables }: Unit): Promise<void> {
  if (!tier || tier.limits.users === null) return;
  await lockName(database, `users of ${id}`);
  const [users] = await database.query<{ count: number }>({ text: `SELECT count(*)::int FROM ${tables.users}` });
  enforceQuota(tier, 'users', (users?.count ?? 0) + 1);
}

async function selectUser({ database, tables }: Unit, key: UserKey, lock: string): Promise<UserRow | undefined> {
  if ('id' in key && !USER_ID.test(key.id)) return undefined;
  const [column, value] = 'id' in key ? ['id', key.id] : ['email', key.email];
  const [user] = await database.query<UserRow>({
    text: `SELECT ${USER_COLUMNS} FROM ${tables.users} u WHERE ${column} = $1 ${lock}`,
    values: [value],
  });
  return user;
}

function assignments(changes: UserChanges): { columns: string[]; values: unknown[] } {
  const fields = (Object.keys(COLUMN_OF) as (keyof UserRow)[]).filter((field) => changes[field] !== undefined);
  return { columns: fields.map((field) => COLUMN_OF[field]), values: fields.map((field) => changes[field]) };
}
