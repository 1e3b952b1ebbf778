import { operationKind } from '../operations/operation-kind.ts';
import type { TenantView } from '../tenants/tenant-view.ts';

export const PROVISION = operationKind<null, TenantView>('provision', { exclusive: true });
export const PURGE = operationKind<null, null>('purge', { exclusive: true, removesTenant: true });
