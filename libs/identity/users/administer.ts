import { invalidFields, Problem } from '#problem';
import { stringifyJson } from '#values';
import { revokeAllApiKeys } from '../api-keys/api-keys.ts';
import { writeAudit, type Author } from '../audit.ts';
import { endEntitlements } from '../entitlements.ts';
import { voidTokens } from '../one-time-tokens.ts';
import { hashNewPassword } from '../passwords/hashing.ts';
import { inTransaction, unitOf, type Realm, type Unit } from '../realm.ts';
import { signOutEverywhere } from '../sessions/session-list.ts';
import { WITHOUT_TOTP } from '../totp/codes.ts';
import { alreadyTaken, findUser, insertUser, lockUser, updateUser, USER_COLUMNS } from './user-rows.ts';
import type { UserChanges, UserRow } from './user-rows.ts';
import { userView, type UserView } from './user-view.ts';

/** What an admin can set. */
export interface UserInput {
  readonly id?: string;
  readonly email?: string;
  readonly password?: string;
  /** From another system, in place of `password`. */
  readonly passwordHash?: string;
  readonly roles?: readonly string[];
  /** As `checkClaims` gives them. */
  readonly claims?: string;
  readonly disabled?: boolean;
  readonly totpEnabled?: false;
}

export interface UserFilter {
  readonly ids?: readonly string[];
  /** Part of an address, or a whole id. */
  readonly search?: string;
  readonly role?: string;
}

export async function createUser(realm: Realm, author: Author, input: UserInput): Promise<UserView> {
  const fields = { ...(await changesOf(realm, input)), id: input.id };
  return inTransaction(realm, async (unit) => {
    const user = await insertUser(unit, fields);
    if (!user) throw alreadyTaken(realm, input.id && (await findUser(unit, { id: input.id })) ? 'id' : 'email');
    const view = userView(user);
    await writeAudit(unit, author, { recordId: user.id, action: 'create', after: stringifyJson(view) });
    return view;
  });
}

export async function showUser(realm: Realm, id: string): Promise<UserView> {
  return userView(found(realm, await findUser(unitOf(realm), { id })));
}

const MATCHES_FILTER = `($1::text IS NULL OR strpos(email, lower($1)) > 0 OR id = $1)
  AND ($2::text IS NULL OR $2 = ANY (roles)) AND ($3::text[] IS NULL OR id = ANY ($3))`;

export async function listUsers(
  realm: Realm,
  { search, role, ids }: UserFilter,
  { afterId, limit }: { readonly afterId: string | undefined; readonly limit: number },
): Promise<UserView[]> {
  const { database, tables } = unitOf(realm);
  const users = await database.query<UserRow>({
    text: `SELECT ${USER_COLUMNS} FROM ${tables.users} u
            WHERE ${MATCHES_FILTER} AND ($4::text IS NULL OR id > $4)
            ORDER BY id LIMIT $5`,
    values: [search ?? null, role ?? null, ids ?? null, afterId ?? null, limit],
  });
  return users.map(userView);
}

export async function countUsers(realm: Realm, { search, role, ids }: UserFilter): Promise<number> {
  const { database, tables } = unitOf(realm);
  const [row] = await database.query<{ count: number }>({
    text: `SELECT count(*)::int FROM ${tables.users} WHERE ${MATCHES_FILTER}`,
    values: [search ?? null, role ?? null, ids ?? null],
  });
  return row?.count ?? 0;
}

export async function changeUser(realm: Realm, author: Author, id: string, input: UserInput): Promise<UserView> {
  const changes = await changesOf(realm, input);
  return withUser(realm, id, async (unit, before) => {
    const after = await updateUser(unit, before, changes);
    const passwordChanged = changes.passwordHash !== undefined;
    if (passwordChanged || input.disabled) await signOutEverywhere(unit, id);
    if (passwordChanged) await revokeAllApiKeys(unit, id);
    if (after.email !== before.email) await voidTokens(unit, id);
    const difference = differenceOf(userView(before), userView(after), passwordChanged);
    if (difference) await writeAudit(unit, author, { recordId: id, action: 'update', ...difference });
    return userView(after);
  });
}

export function deleteUser(realm: Realm, author: Author, id: string): Promise<void> {
  return withUser(realm, id, async (unit, user) => {
    await unit.database.query({ text: `DELETE FROM ${unit.tables.users} WHERE id = $1`, values: [id] });
    const before = stringifyJson({ ...userView(user), ...(await endEntitlements(unit, author, id)) });
    await writeAudit(unit, author, { recordId: id, action: 'delete', before });
  });
}

export function signOutUser(realm: Realm, author: Author, id: string): Promise<void> {
  return withUser(realm, id, async (unit) => {
    await signOutEverywhere(unit, id);
    await writeAudit(unit, author, { recordId: id, action: 'revoke_sessions' });
  });
}

async function withUser<Result>(
  realm: Realm,
  id: string,
  work: (unit: Unit, user: UserRow) => Promise<Result>,
): Promise<Result> {
  const result = await inTransaction(realm, async (unit) => work(unit, found(realm, await lockUser(unit, { id }))));
  await realm.services.userChanged(realm.id, id);
  return result;
}

function found(realm: Realm, user: UserRow | undefined): UserRow {
  if (!user) throw new Problem('not_found', `No ${realm.member} has this id.`);
  return user;
}

async function changesOf(realm: Realm, input: UserInput): Promise<UserChanges> {
  const { email, password, passwordHash, roles, claims, disabled } = input;
  if (password !== undefined && passwordHash !== undefined)
    throw invalidFields([{ field: 'passwordHash', code: 'conflict', message: 'give it or password, not both' }]);
  return {
    ...(email !== undefined && { email, emailVerified: true }),
    ...(input.totpEnabled === false && WITHOUT_TOTP),
    passwordHash: password === undefined ? passwordHash : await hashNewPassword(realm, password),
    roles: roles && [...new Set(roles)],
    claims,
    disabled,
  };
}

function differenceOf(
  before: UserView,
  after: UserView,
  passwordChanged: boolean,
): { before: string; after: string } | undefined {
  const fields = (Object.keys(after) as (keyof UserView)[]).filter(
    (field) => stringifyJson(before[field]) !== stringifyJson(after[field]),
  );
  if (fields.length === 0 && !passwordChanged) return undefined;
  const side = (view: UserView): string =>
    stringifyJson({
      ...Object.fromEntries(fields.map((field) => [field, view[field]])),
      ...(passwordChanged && { password: '[redacted]' }),
    });
  return { before: side(before), after: side(after) };
}
