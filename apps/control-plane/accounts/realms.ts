import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { ConfigError } from '#config';
import { Host } from '#host';
import { bearerToken } from '#http';
import {
  HostServices,
  resumeSession,
  sessionCall,
  tenantRealm,
  type Author,
  type Realm,
  type SessionCall,
  type Visit,
} from '#identity';
import { Jobs } from '#jobs';
import { REGISTRY_SCHEMA, type Installation, type Tenant } from '#registry';
import { authSettings, DEFAULT_SETTINGS, parseSettings, type AuthSettings } from '#settings';
import { actorOf } from '../api/caller.ts';
import type { AnyCall } from '../api/endpoint.ts';
import { pageUrl } from '../console/pages.ts';
import { SessionCookie } from '../sessions/session-cookie.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';

/** A working day. Each request checks its session in the registry, so a long token is still revoked at once. */
const ACCOUNT_TOKEN_SECONDS = 12 * 60 * 60;

@Injectable()
export class Realms implements OnModuleDestroy {
  /** Whatever signs or checks a token takes `keyedAccounts` instead. */
  readonly accounts: Realm;
  #keyed: Realm;
  readonly #services: HostServices;

  constructor(
    private readonly host: Host,
    private readonly stores: TenantStores,
    private readonly cookie: SessionCookie,
    jobs: Jobs,
  ) {
    this.#services = new HostServices(host, jobs);
    this.accounts = {
      id: 'accounts',
      name: 'Terrace',
      url: host.config.controlUrl,
      pages: {
        'reset-password': pageUrl(host.config, 'reset-password'),
        'verify-email': pageUrl(host.config, 'verify-email'),
      },
      member: 'account',
      store: { database: host.registry, namespace: REGISTRY_SCHEMA },
      settings: accountSettings(host),
      signingKeys: DEFAULT_SETTINGS.signingKeys,
      services: this.#services,
    };
    this.#keyed = this.accounts;
  }

  /** The accounts, with their signing keys as they are now: another process may have rotated them. */
  async keyedAccounts(): Promise<Realm> {
    const [row] = await this.host.registry.query<Pick<Installation, 'signingKeys'>>({
      text: 'SELECT signing_keys AS "signingKeys" FROM terrace.installation',
    });
    const signingKeys = row?.signingKeys ?? this.accounts.signingKeys;
    // Key pairs are derived once for each realm object.
    if (signingKeys[0].id !== this.#keyed.signingKeys[0].id) this.#keyed = { ...this.accounts, signingKeys };
    return this.#keyed;
  }

  of(tenant: Tenant): Realm {
    const parts = { store: this.stores.rows(tenant), settings: parseSettings(tenant.settings) };
    return tenantRealm(this.#services, this.host.config.runtimeUrl, { id: tenant.id, slug: tenant.slug, ...parts });
  }

  /** Refuses a personal token. */
  async accountSession(call: AnyCall): Promise<SessionCall> {
    const [realm, visit, held] = [await this.keyedAccounts(), visitOf(call), this.#browserOf(call)];
    if (!held) return sessionCall(realm, visit, bearerToken(call.headers) ?? '');
    return { realm, visit, ...(await resumeSession(realm, held.accountId, held.sessionId)) };
  }

  /** For a public route, whose caller the gate has not looked at. */
  claimsSession(call: AnyCall): boolean {
    return call.headers.authorization !== undefined || this.#browserOf(call) !== undefined;
  }

  #browserOf({ endpoint, headers }: AnyCall): { accountId: string; sessionId: string } | undefined {
    const held = headers.authorization === undefined ? this.cookie.read(endpoint.method, headers) : undefined;
    return held?.kind === 'account' ? held : undefined;
  }

  onModuleDestroy(): Promise<void> {
    return this.#services.drain();
  }
}

export function visitOf({ address, requestId, headers }: AnyCall): Visit {
  return { address, requestId, userAgent: headers['user-agent'] };
}

export function authorOf({ address, requestId, caller }: AnyCall): Author {
  return { address, requestId, actor: actorOf(caller) };
}

function accountSettings({ config }: Host): AuthSettings {
  const parsed = authSettings
    .omit({ registration: true, magicLink: true, providers: true, externalJwt: true })
    .safeParse({ accessTokenSeconds: ACCOUNT_TOKEN_SECONDS, ...config.accountAuth });
  if (parsed.success) return { ...DEFAULT_SETTINGS.auth, ...parsed.data, registration: config.signup };
  const faults = parsed.error.issues.map(
    ({ path, message }) => `${['TERRACE_ACCOUNT_AUTH', ...path].join('.')}: ${message}`,
  );
  throw new ConfigError(faults);
}
