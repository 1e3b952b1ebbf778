export { announceChange, announceCluster, announcePrincipal, announceTierChange, awaitRuntimes } from './announce.ts';
export { ChangeFeed, REGISTRY_FORMAT, type ChangeListener } from './change-feed.ts';
export {
  findTenant,
  readSchemaSource,
  type ServiceKeyEntry,
  type TenantEntry,
  type TenantStatus,
} from './tenant-entry.ts';
