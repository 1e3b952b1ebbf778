import { unitOf, writeAudit, type Author, type Realm, type Unit } from '#identity';
import { Problem } from '#problem';
import { changeAccess } from './change.ts';
import { mayBeUser } from './holder.ts';

/** Permissions for one user alone. A denial outranks every role and allowance. */
export interface Overrides {
  readonly allow: readonly string[];
  readonly deny: readonly string[];
}

export async function showOverrides(realm: Realm, userId: string, unit: Unit = unitOf(realm)): Promise<Overrides> {
  const [stored] = await unit.database.query<Overrides>({
    text: `SELECT allow, deny FROM ${unit.tables.overrides} WHERE user_id = $1`,
    values: [userId],
  });
  if (!stored && !(await mayBeUser(unit, userId))) throw new Problem('not_found', 'No user has this id.');
  return stored ?? { allow: [], deny: [] };
}

export function setOverrides(realm: Realm, author: Author, userId: string, after: Overrides): Promise<Overrides> {
  return changeAccess(realm, userId, async (unit) => {
    const { database, tables } = unit;
    const before = await showOverrides(realm, userId, unit);
    await database.query({ text: `DELETE FROM ${tables.overrides} WHERE user_id = $1`, values: [userId] });
    if (after.allow.length + after.deny.length > 0) {
      await database.query({
        text: `INSERT INTO ${tables.overrides} (user_id, allow, deny) VALUES ($1, $2, $3)`,
        values: [userId, after.allow, after.deny],
      });
    }
    const sides = { before: JSON.stringify(before), after: JSON.stringify(after) };
    await writeAudit(unit, author, { recordId: userId, action: 'set_overrides', ...sides });
    return after;
  });
}
