export {
  countGrants,
  createGrant,
  GRANT_STATUSES,
  listGrants,
  revokeGrant,
  showGrant,
  type GrantView,
} from './grants.ts';
export { grantFields, overrideFields, roleFields, roleName } from './inputs.ts';
export { setOverrides, showOverrides, type Overrides } from './overrides.ts';
export {
  changeRole,
  createRole,
  deleteRole,
  listRoles,
  showRole,
  type Administration,
  type RoleView,
} from './roles.ts';
export { describedPrincipal, principalDescription } from './principals.ts';
