import type { TenantSettings } from '#settings';
import type { Store } from '#sql';
import type { Realm, RealmServices } from './realm.ts';

export function tenantRealm(
  services: RealmServices,
  runtimeUrl: string,
  { id, slug, store, settings }: { id: string; slug: string; store: Store; settings: TenantSettings },
): Realm {
  const { auth, signingKeys } = settings;
  return {
    id,
    name: slug,
    url: `${runtimeUrl}/t/${slug}`,
    member: 'user',
    store,
    settings: auth,
    signingKeys,
    services,
  };
}
