import type { Realm, Unit, Visit } from './realm.ts';

/** No model can have this name. */
const USER_AUDIT_MODEL = 'terrace.user';

export interface Actor {
  readonly type: 'anonymous' | 'user' | 'service' | 'account' | 'operator';
  readonly id: string | null;
}

/** Who makes a change, and in which request. */
export interface Author {
  readonly actor: Actor;
  readonly address: string;
  readonly requestId: string;
}

/** `before` and `after` are JSON text. No hash, token or secret goes into them. */
export interface AuditEntry {
  readonly model?: string;
  readonly recordId: string;
  readonly action: string;
  readonly before?: string;
  readonly after?: string;
}

export async function writeAudit({ database, tables }: Unit, author: Author, entry: AuditEntry): Promise<void> {
  const { model = USER_AUDIT_MODEL, recordId, action, before = null, after = null } = entry;
  await database.query({
    text: `INSERT INTO ${tables.audit} (model, record_id, action, actor_type, actor_id, request_id, address, before, after)
           VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
    values: [
      model,
      recordId,
      action,
      author.actor.type,
      author.actor.id,
      author.requestId,
      author.address,
      before,
      after,
    ],
  });
}

export function selfAuthor(realm: Realm, visit: Visit, userId: string): Author {
  return { ...visit, actor: { type: realm.member, id: userId } };
}

/** Records something that users did to themselves. */
export function auditSelf(unit: Unit, visit: Visit, userId: string, action: string, details?: object): Promise<void> {
  const after = details && JSON.stringify(details);
  return writeAudit(unit, selfAuthor(unit.realm, visit, userId), { recordId: userId, action, after });
}
