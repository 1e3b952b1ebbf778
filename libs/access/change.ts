import { inTransaction, type Realm, type Unit } from '#identity';
import { lockName } from '#sql';

/**
 * Changes of access take turns within a tenant, so that no two can together make a cycle, pass a limit or use a role
 * that is being deleted. Afterwards the runtimes drop what they know of the user, or with null of every user.
 */
export async function changeAccess<Result>(
  realm: Realm,
  userId: string | null,
  work: (unit: Unit) => Promise<Result>,
): Promise<Result> {
  const result = await inTransaction(realm, async (unit) => {
    await lockName(unit.database, `access:${realm.id}`);
    return work(unit);
  });
  await realm.services.userChanged(realm.id, userId);
  return result;
}
