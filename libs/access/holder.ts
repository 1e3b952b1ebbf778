import { findUser, type Unit } from '#identity';

/** With an external identity provider any id may be a user's, since those users have no row. */
export async function mayBeUser(unit: Unit, id: string): Promise<boolean> {
  return unit.realm.settings.externalJwt !== null || (await findUser(unit, { id })) !== undefined;
}
