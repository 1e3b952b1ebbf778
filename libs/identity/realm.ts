import type { Mail } from '#mail';
import type { Outbound } from '#outbound';
import { Problem } from '#problem';
import type { Vault } from '#secrets';
import type { AuthSettings, TenantSettings } from '#settings';
import { qualify, type Queryable, type Store } from '#sql';
import {
  ATTEMPTS_TABLE,
  AUDIT_TABLE,
  CREDENTIALS_TABLE,
  GRANTS_TABLE,
  OVERRIDES_TABLE,
  ROLES_TABLE,
  SESSIONS_TABLE,
  USERS_TABLE,
} from '#system-tables';
import type { Tier } from '#tiers';

export type MailedLink = 'verify-email' | 'reset-password' | 'magic-link';

/** A population of users: one tenant's end users, or the control plane's accounts. */
export interface Realm {
  /** Never reused. Every key and token is bound to it. */
  readonly id: string;
  /** As mail and authenticator apps show it. */
  readonly name: string;
  /** What the realm's `/auth` routes follow, seen from outside. */
  readonly url: string;
  /** Its own pages that take mailed tokens, for when neither the request nor the settings name one. */
  readonly pages?: Readonly<Partial<Record<MailedLink, string>>>;
  /** What its users are called in messages and in the audit log. */
  readonly member: 'user' | 'account';
  readonly store: Store;
  readonly settings: AuthSettings;
  readonly signingKeys: TenantSettings['signingKeys'];
  /** Without one, there can be any number of users. */
  readonly tier?: Tier | undefined;
  readonly services: RealmServices;
}

/** What a realm needs from the process that it is in. */
export interface RealmServices {
  readonly vault: Vault;
  readonly outbound: Outbound;
  sendMail(realmId: string, mail: Mail): Promise<void>;
  /** Runs work that the response must not wait for. A failure is logged. */
  defer(work: () => Promise<void>): void;
  /** Called after a commit that changes what a user may do, or with null what any may. It does not reject. */
  userChanged(realmId: string, userId: string | null): Promise<void>;
}

/** Where a request came from. */
export interface Visit {
  readonly address: string;
  readonly userAgent: string | undefined;
  readonly requestId: string;
}

/** Only a tenant has these. */
type AccessTable = 'roles' | 'overrides' | 'grants';

/** A realm, and the transaction or pool that its statements go to. */
export interface Unit {
  readonly realm: Realm;
  readonly database: Queryable;
  readonly tables: Readonly<Record<'users' | 'sessions' | 'credentials' | 'attempts' | 'audit' | AccessTable, string>>;
}

export function unitOf(realm: Realm, database: Queryable = realm.store.database): Unit {
  const { namespace } = realm.store;
  const tables = {
    users: qualify(namespace, USERS_TABLE),
    sessions: qualify(namespace, SESSIONS_TABLE),
    credentials: qualify(namespace, CREDENTIALS_TABLE),
    attempts: qualify(namespace, ATTEMPTS_TABLE),
    audit: qualify(namespace, AUDIT_TABLE),
    roles: qualify(namespace, ROLES_TABLE),
    overrides: qualify(namespace, OVERRIDES_TABLE),
    grants: qualify(namespace, GRANTS_TABLE),
  };
  return { realm, database, tables };
}

/** Every transaction locks the user's row before that user's sessions and credentials, so none can deadlock. */
export function inTransaction<Result>(realm: Realm, work: (unit: Unit) => Promise<Result>): Promise<Result> {
  return realm.store.database.transaction((transaction) => work(unitOf(realm, transaction)));
}

const FEATURES = {
  registration: 'Signing up',
  password: 'Signing in with a password',
  magicLink: 'Signing in with a magic link',
  totp: 'Setting up an authenticator app',
  apiKeys: 'The use of API keys',
} as const;

export function requireFeature({ settings, member }: Realm, feature: keyof typeof FEATURES): void {
  if (settings[feature]) return;
  const cause = member === 'user' ? `the setting auth.${feature}` : 'the operator';
  throw new Problem('feature_disabled', `${FEATURES[feature]} is turned off by ${cause}.`);
}
