import { v7 as timeOrderedId } from 'uuid';
import { GRANT_IS_ACTIVE, unitOf, writeAudit, type Author, type Realm, type Unit } from '#identity';
import { enforce, invalidFields, Problem, type ProblemItem } from '#problem';
import { childrenOf, keyOf, scalarsOf, type Expression, type Schema } from '#schema';
import { parseText } from '#values';
import { changeAccess } from './change.ts';
import { mayBeUser } from './holder.ts';
import { ACTIVE_GRANTS } from './limits.ts';
import { rolesOf, type Administration } from './roles.ts';

export const GRANT_STATUSES = ['active', 'expired', 'revoked'] as const;

export interface NewGrant {
  readonly userId: string;
  readonly role: string;
  readonly scope: string;
  readonly model: string | null;
  readonly reason: string | null;
  readonly expiresAt: Date | null;
}

export interface GrantView extends NewGrant {
  readonly id: string;
  readonly status: (typeof GRANT_STATUSES)[number];
  readonly createdAt: Date;
  readonly createdBy: Author['actor'];
  readonly revokedAt: Date | null;
  readonly revokedBy: Author['actor'] | null;
}

export type GrantFilter = Readonly<Partial<Record<'userId' | 'role' | 'scope' | 'model' | 'status', string>>>;

const AUDIT_MODEL = 'terrace.grant';
const STATUS = `CASE WHEN revoked_at IS NOT NULL THEN 'revoked' WHEN expires_at <= now() THEN 'expired' ELSE 'active' END`;
const COLUMNS = `id, user_id AS "userId", role, scope, model, reason, ${STATUS} AS status, created_at AS "createdAt",
  created_by AS "createdBy", expires_at AS "expiresAt", revoked_at AS "revokedAt", revoked_by AS "revokedBy"`;
const MATCHES = ['user_id', 'role', 'scope', 'model', STATUS]
  .map((value, index) => `($${index + 1}::text IS NULL OR ${value} = $${index + 1})`)
  .join(' AND ');

export function createGrant({ realm, schema, author }: Administration, grant: NewGrant): Promise<GrantView> {
  const { userId, role, scope, model, reason, expiresAt } = grant;
  return changeAccess(realm, userId, async (unit) => {
    const { database, tables } = unit;
    const errors = [...(await unknownNames(unit, schema, grant)), ...scopeFaults(schema, grant)];
    if (errors.length > 0) throw invalidFields(errors);
    const active = await database.query<Pick<GrantView, 'id' | 'role' | 'scope' | 'model'>>({
      text: `SELECT id, role, scope, model FROM ${tables.grants} WHERE user_id = $1 AND ${GRANT_IS_ACTIVE}`,
      values: [userId],
    });
    // With two of a kind, revoking one would seem to end the access and would not.
    const twin = active.find((other) => other.role === role && other.scope === scope && other.model === model);
    if (twin) throw new Problem('already_exists', `The user has this grant already, as ${twin.id}.`);
    enforce(ACTIVE_GRANTS, active.length + 1, 'Revoke some, or keep memberships in a model.');

    const id = timeOrderedId();
    await database.query({
      text: `INSERT INTO ${tables.grants} (id, user_id, role, scope, model, reason, expires_at, created_by)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
      values: [id, userId, role, scope, model, reason, expiresAt, JSON.stringify(author.actor)],
    });
    await writeAudit(unit, author, {
      model: AUDIT_MODEL,
      recordId: id,
      action: 'create',
      after: JSON.stringify(grant),
    });
    return showGrant(realm, id, unit);
  });
}

export async function showGrant(
  realm: Realm,
  id: string,
  { database, tables }: Unit = unitOf(realm),
): Promise<GrantView> {
  const [grant] = await database.query<GrantView>({
    text: `SELECT ${COLUMNS} FROM ${tables.grants} WHERE id = $1`,
    values: [id],
  });
  if (!grant) throw new Problem('not_found', `There is no grant ${id}.`);
  return grant;
}

export function listGrants(
  realm: Realm,
  filter: GrantFilter,
  { beforeId, limit }: { readonly beforeId: string | undefined; readonly limit: number },
): Promise<GrantView[]> {
  const { database, tables } = unitOf(realm);
  return database.query<GrantView>({
    text: `SELECT ${COLUMNS} FROM ${tables.grants}
            WHERE ${MATCHES} AND ($6::uuid IS NULL OR id < $6) ORDER BY id DESC LIMIT $7`,
    values: [...valuesOf(filter), beforeId ?? null, limit],
  });
}

export async function countGrants(realm: Realm, filter: GrantFilter): Promise<number> {
  const { database, tables } = unitOf(realm);
  const [row] = await database.query<{ count: number }>({
    text: `SELECT count(*)::int FROM ${tables.grants} WHERE ${MATCHES}`,
    values: valuesOf(filter),
  });
  return row?.count ?? 0;
}

/** A grant that has ended already stays as it is. */
export async function revokeGrant(realm: Realm, author: Author, id: string): Promise<void> {
  const grant = await showGrant(realm, id);
  await changeAccess(realm, grant.userId, async (unit) => {
    const revoked = await unit.database.query({
      text: `UPDATE ${unit.tables.grants} SET revoked_at = now(), revoked_by = $2
              WHERE id = $1 AND ${GRANT_IS_ACTIVE} RETURNING id`,
      values: [id, JSON.stringify(author.actor)],
    });
    const entry = { model: AUDIT_MODEL, recordId: grant.id, action: 'revoke', before: JSON.stringify(grant) };
    if (revoked.length > 0) await writeAudit(unit, author, entry);
  });
}

function valuesOf({ userId, role, scope, model, status }: GrantFilter): (string | null)[] {
  return [userId, role, scope, model, status].map((value) => value ?? null);
}

async function unknownNames(unit: Unit, schema: Schema, { userId, role }: NewGrant): Promise<ProblemItem[]> {
  const errors: ProblemItem[] = [];
  if (!(await mayBeUser(unit, userId)))
    errors.push({ field: 'userId', code: 'not_found', message: 'no user has this id' });
  if (!(await rolesOf(unit, schema)).has(role) && !isAskedFor(schema, role)) {
    errors.push({ field: 'role', code: 'not_found', message: `there is no role ${role}, and no hasGrant names it` });
  }
  return errors;
}

function isAskedFor(schema: Schema, role: string): boolean {
  const asks = (expression: Expression): boolean =>
    (expression.kind === 'hasGrant' && expression.role === role) || childrenOf(expression).some(asks);
  return [...schema.models.values()]
    .flatMap((model) => [model, ...scalarsOf(model)])
    .some(({ rules }) => rules.some(({ expression }) => asks(expression)));
}

function scopeFaults(schema: Schema, { model: name, scope }: NewGrant): ProblemItem[] {
  if (name === null) return [];
  const model = schema.models.get(name);
  if (!model) return [{ field: 'model', code: 'not_found', message: `the deployed schema has no model ${name}` }];
  const [key, ...rest] = keyOf(model);
  const parsed = key && rest.length === 0 ? parseText(schema, key, scope) : undefined;
  if (!parsed || 'value' in parsed) return [];
  return [{ field: 'scope', code: 'invalid_value', message: `is not an id of ${name}. ${parsed.error}` }];
}
