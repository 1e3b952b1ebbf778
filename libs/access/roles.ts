import type { z } from 'zod';
import { GRANT_IS_ACTIVE, unitOf, withInherited, writeAudit, type Author, type Realm, type Unit } from '#identity';
import { enforce, invalidFields, Problem } from '#problem';
import type { Schema } from '#schema';
import { changeAccess } from './change.ts';
import type { roleFields } from './inputs.ts';
import { STORED_ROLES } from './limits.ts';

export interface RoleView {
  readonly name: string;
  readonly description: string | null;
  readonly inherits: readonly string[];
  readonly permissions: readonly string[];
  readonly source: 'schema' | 'api';
}

/** A tenant, as one who changes its access finds it. */
export interface Administration {
  readonly realm: Realm;
  readonly schema: Schema;
  readonly author: Author;
}

type Roles = ReadonlyMap<string, RoleView>;
type RoleFields = z.output<typeof roleFields>;

/** A role of the schema hides a stored one of the same name. */
export async function rolesOf({ database, tables }: Unit, schema: Schema): Promise<Roles> {
  const stored = await database.query<RoleView>({
    text: `SELECT name, description, inherits, permissions, 'api' AS source FROM ${tables.roles}`,
  });
  const declared = [...schema.roles.values()].map(({ name, doc, inherits, permissions }): RoleView => ({
    name,
    description: doc ?? null,
    inherits,
    permissions,
    source: 'schema',
  }));
  return new Map([...stored, ...declared].map((role) => [role.name, role]));
}

export async function listRoles(realm: Realm, schema: Schema): Promise<RoleView[]> {
  return [...(await rolesOf(unitOf(realm), schema)).values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

export async function showRole(realm: Realm, schema: Schema, name: string): Promise<RoleView> {
  return roleIn(await rolesOf(unitOf(realm), schema), name);
}

export function createRole(
  { realm, schema, author }: Administration,
  name: string,
  given: RoleFields,
): Promise<RoleView> {
  return changeAccess(realm, null, async (unit) => {
    const roles = await rolesOf(unit, schema);
    if (roles.has(name)) throw new Problem('already_exists', `There is already a role ${name}.`);
    enforce(STORED_ROLES, [...roles.values()].filter(({ source }) => source === 'api').length + 1);
    const role: RoleView = { name, description: null, inherits: [], permissions: [], ...given, source: 'api' };
    checkInheritance(roles, name, role.inherits);
    await save(unit, role);
    await audit(unit, author, name, 'create', undefined, role);
    return role;
  });
}

export function changeRole(
  { realm, schema, author }: Administration,
  name: string,
  given: RoleFields,
): Promise<RoleView> {
  return changeAccess(realm, null, async (unit) => {
    const roles = await rolesOf(unit, schema);
    const before = editable(roles, name);
    const after = { ...before, ...given };
    checkInheritance(roles, name, given.inherits ?? []);
    await save(unit, after);
    await audit(unit, author, name, 'update', before, after);
    return after;
  });
}

/** A role in use stays: `hasRole` would still hold for its users, and a later namesake would give them its powers. */
export function deleteRole({ realm, schema, author }: Administration, name: string): Promise<void> {
  return changeAccess(realm, null, async (unit) => {
    const { database, tables } = unit;
    const roles = await rolesOf(unit, schema);
    const before = editable(roles, name);
    const heir = [...roles.values()].find(({ inherits }) => inherits.includes(name));
    if (heir) throw new Problem('still_referenced', `The role ${heir.name} inherits ${name}. Change that first.`);
    const [holder] = await database.query<{ id: string }>({
      text: `SELECT id FROM ${tables.users} WHERE $1 = ANY (roles)
             UNION ALL SELECT user_id FROM ${tables.grants} WHERE role = $1 AND ${GRANT_IS_ACTIVE}
             LIMIT 1`,
      values: [name],
    });
    if (holder) {
      throw new Problem(
        'still_referenced',
        `The user ${holder.id} has the role ${name}, or a grant of it. Take it away first.`,
      );
    }
    await database.query({ text: `DELETE FROM ${tables.roles} WHERE name = $1`, values: [name] });
    await audit(unit, author, name, 'delete', before);
  });
}

function roleIn(roles: Roles, name: string): RoleView {
  const role = roles.get(name);
  if (!role) throw new Problem('not_found', `There is no role ${name}.`);
  return role;
}

function editable(roles: Roles, name: string): RoleView {
  const role = roleIn(roles, name);
  if (role.source === 'api') return role;
  throw new Problem('conflict', `The role ${name} is declared in the schema. Change it there, and deploy.`);
}

function checkInheritance(roles: Roles, name: string, inherits: readonly string[]): void {
  const errors = inherits.flatMap((parent) => {
    if (withInherited([parent], (other) => roles.get(other)).has(name)) {
      return { field: 'inherits', code: 'cycle', message: `${name} would inherit itself through ${parent}` };
    }
    return roles.has(parent) ? [] : { field: 'inherits', code: 'not_found', message: `there is no role ${parent}` };
  });
  if (errors.length > 0) throw invalidFields(errors);
}

async function save({ database, tables }: Unit, { name, description, inherits, permissions }: RoleView): Promise<void> {
  await database.query({
    text: `INSERT INTO ${tables.roles} (name, description, inherits, permissions) VALUES ($1, $2, $3, $4)
           ON CONFLICT (name) DO UPDATE SET description = $2, inherits = $3, permissions = $4`,
    values: [name, description, inherits, permissions],
  });
}

function audit(
  unit: Unit,
  author: Author,
  recordId: string,
  action: string,
  before?: RoleView,
  after?: RoleView,
): Promise<void> {
  const sides = { before: before && JSON.stringify(before), after: after && JSON.stringify(after) };
  return writeAudit(unit, author, { model: 'terrace.role', recordId, action, ...sides });
}
