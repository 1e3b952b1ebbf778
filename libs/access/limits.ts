import type { Limit } from '#problem';

export const STORED_ROLES: Limit = { name: 'storedRoles', max: 500, unit: 'roles made through the API in a tenant' };
export const INHERITED_ROLES: Limit = { name: 'inheritedRoles', max: 20, unit: 'roles that one role names' };
export const PERMISSIONS: Limit = { name: 'permissions', max: 200, unit: 'permissions in one list' };
/** A principal holds them all, and each request that asks for a grant sends their scopes. */
export const ACTIVE_GRANTS: Limit = { name: 'activeGrants', max: 1000, unit: 'active grants for one user' };
