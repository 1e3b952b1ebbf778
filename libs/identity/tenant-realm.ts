import type { TenantSettings } from '#settings';
import type { Realm, RealmServices } from './realm.ts';

export function tenantRealm(
  services: RealmServices,
  runtimeUrl: string,
  {
    id,
    slug,
    store,
    settings,
    tier,
  }: Pick<Realm, 'id' | 'store' | 'tier'> & { slug: string; settings: TenantSettings },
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
    tier,
    services,
  };
}
